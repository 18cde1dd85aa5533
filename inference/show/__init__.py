"""Show: the tables and plots of a fit. The report of a recording is made of the same panels."""
