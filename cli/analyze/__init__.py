"""The work of ``phasebench analyze``: choose channels, take phases, infer, report."""
