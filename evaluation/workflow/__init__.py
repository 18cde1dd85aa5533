"""What the Snakefile calls: the plan of a run, and its jobs."""
