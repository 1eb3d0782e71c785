"""The technical report, for the analyst: every method, graph, worksheet, option and finding."""
