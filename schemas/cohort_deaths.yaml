# cabalidad.schema("cohort_deaths") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Registered deaths of each birth cohort up to the census.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  birth_year:
    description: Calendar year of birth.
    checks: [missing_label, bad_year]
  deaths:
    description: Deaths.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
