"""What the data say of the coefficients, with no word on how those change in time. One module a kind of data."""
