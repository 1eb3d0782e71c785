"""Completeness of registration from child mortality: of births and child deaths, and of deaths at all ages."""
