"""An oscillator seen through several of its variables. docs/states.md describes the model.

Its cycle and the motion near that cycle are learned from the record. They fix the isochrons, and with those the phase.
"""
