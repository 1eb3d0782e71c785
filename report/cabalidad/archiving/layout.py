"""Where things are in an archive of format 1, under its data folder."""

INPUTS = "inputs/"
CLEAN = "clean/"
OUTPUTS = "outputs/"
OPTIONS = "options/options.json"
CHOICES = "options/chosen_from_data.csv"
PDF = "outputs/report.pdf"
ESTIMATES = "outputs/estimates.csv"
