"""Methods built on growth rates by age (Preston and Coale 1982; Preston 1983). None assumes a stable population.

Counts are totals over one period, in groups of equal width. Each function takes a `growth.Growth`, which holds the
rates and the layout of the groups.
"""
