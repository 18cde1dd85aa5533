"""A record cut into windows, and what is kept of each."""
