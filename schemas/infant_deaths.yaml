# cabalidad.schema("infant_deaths") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Registered deaths under age one, by age in days.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  year:
    description: Calendar year of death.
    checks: [missing_label, bad_year]
  age_days:
    description: 0, or a band such as 7-27, both ends included.
    checks: [missing_label, bad_age]
  birth_year:
    description: Calendar year of birth, if known.
    required: false
    checks: [bad_year]
  deaths:
    description: Deaths.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
