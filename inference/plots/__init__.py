"""What a fit draws of itself. The report of a recording is made of the same panels."""
