"""Phases from waveforms."""
