"""Observe: what the data say of the coefficients, with no word on how those change. One likelihood a kind of data."""
