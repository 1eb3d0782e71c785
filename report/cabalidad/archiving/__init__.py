"""Reproducible records of a study."""
