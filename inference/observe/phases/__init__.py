"""The likelihood of phases, and the paper's inference in one window."""
