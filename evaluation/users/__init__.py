"""Users' own methods and systems."""
