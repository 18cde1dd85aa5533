"""The automatic choice of terms for a network, by model evidence."""
