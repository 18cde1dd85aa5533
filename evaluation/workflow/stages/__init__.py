"""One module a rule of the Snakefile. Each has a function ``run``."""
