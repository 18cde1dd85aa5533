"""How an oscillator is observed: as a waveform, or through its events. docs/signals.md describes the model.

Each observer is a Kalman filter that predicts the next observation from the past. What it fails to predict is regressed
on the terms of the phase model, after those have passed through the same filter.
"""
