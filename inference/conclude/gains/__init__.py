"""Who follows whom among locked oscillators. The method is described in docs/locking.md."""
