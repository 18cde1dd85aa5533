"""Twins of a user's recording: how an analysis does on data like theirs, and how much to record."""
