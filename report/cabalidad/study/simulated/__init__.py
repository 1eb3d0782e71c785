"""Simulated populations as the tables of a study."""
