"""Conclude: from the posteriors to strengths, the test of a link, locking and gains, as arrays."""
