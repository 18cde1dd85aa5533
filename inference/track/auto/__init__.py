"""The model behind ``auto`` and ``forward``: each coefficient follows the path that the evidence favours."""
