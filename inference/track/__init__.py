"""Track: from what each stretch of the data says, to how the coefficients change in time."""
