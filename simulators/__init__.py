"""Noisy oscillators with known truth. Internal: use ``phasebench simulate`` and the scenario files."""
