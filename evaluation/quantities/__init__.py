"""Truth and estimates in the one form in which they are scored."""
