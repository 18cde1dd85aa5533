"""The metrics. Each module here has a dict ``FAMILIES`` of `Family`, under the names that a scenario lists."""
