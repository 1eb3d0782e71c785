"""Parities, recent births and the age of mothers."""
