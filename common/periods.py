"""How the period of a drive is told from the name of a file."""

import re

_TIME = r"\s*[\d.]+(?:e[+-]?\d+)?\s*(?:(?<!\.)[a-zµ]+)?\s*"
PERIOD = re.compile(f"{_TIME}(@{_TIME})?", re.IGNORECASE)
"""Such as ``170min``, or ``170min@2h`` for pulses that start after two hours."""
