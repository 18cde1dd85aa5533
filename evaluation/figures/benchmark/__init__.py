"""The figures of a scenario, one module a kind."""
