"""The named checks that the schemas may ask for."""
