"""From an analysis to the report and the other outputs."""
