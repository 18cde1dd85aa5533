"""A folder of its own, since it goes on the PYTHONPATH of users' commands."""
