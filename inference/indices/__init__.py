"""The rivals: statistics of the phases, which fit no dynamics. One module an index."""
