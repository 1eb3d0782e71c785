"""The paper: a short report with a finding, written from the conclusions alone."""
