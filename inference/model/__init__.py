"""The phase model: Fourier terms, and the terms each equation holds."""
