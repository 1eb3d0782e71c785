"""Writes, opens, verifies and compares the archives from which a study can be reproduced."""
