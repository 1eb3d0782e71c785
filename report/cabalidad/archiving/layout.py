"""Says where things are in an archive, under its data folder."""

INPUTS = "inputs/"
CLEAN = "clean/"
OUTPUTS = "outputs/"
OPTIONS = "options/options.json"
CHOICES = "options/chosen_from_data.csv"
PDF = "outputs/report.pdf"
FINDINGS = "outputs/findings.csv"
ESTIMATES = "outputs/estimates.csv"

RECORDS = "records/"
RECORDS_READ = "records/reading.json"
"""These two are what format 2 adds."""
