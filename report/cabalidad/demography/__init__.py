"""The mathematics, as plain functions on numpy arrays.

The last axis is age. Leading axes are anything: areas, sexes, simulated draws. A parameter such as a growth rate has
the leading axes alone. A population without an answer gives NaN, and the others go on. Rates are per 1 and per year.
"""
