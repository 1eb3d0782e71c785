"""Holds the study as typed tables, and as series stacked by area."""
