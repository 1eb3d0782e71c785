"""Runs the schemas and turns what they reject into findings."""
