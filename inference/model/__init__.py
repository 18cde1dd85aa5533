"""What every step of the chain speaks of: the basis, the ratios, the flags, the settings and their tuning."""
