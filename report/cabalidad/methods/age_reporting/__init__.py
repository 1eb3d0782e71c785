"""Indices of how well ages are reported, in censuses and in registered deaths."""
