"""This package builds the Pandera schemas, runs them on a study, and turns what they reject into findings."""
