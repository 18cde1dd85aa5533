"""The frozen suite: the checksums of its records, and its reference scores."""
