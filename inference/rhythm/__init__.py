"""Find the rhythm: the band, the beats and the rough phase of a signal, and the phase of a known drive."""
