"""Measures taken from the registers as they stand: rates, standardization, infant mortality, the life table."""
