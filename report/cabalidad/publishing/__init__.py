"""Turns an analysis into the report and the other outputs."""
