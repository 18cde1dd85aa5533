"""The inference in one window."""
