"""Studies of many recordings, in which the subject is the unit of evidence. See docs/groups.md."""
