"""Methods that run elsewhere: the records go out as files, and the answers come back to be scored."""
