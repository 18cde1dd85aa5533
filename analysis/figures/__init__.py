"""The figures of a user's recording."""
