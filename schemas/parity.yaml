# cabalidad.schema("parity") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Women by age and number of children ever born.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  age:
    description: Age of the women.
    checks: [missing_label, bad_age]
  parity:
    description: A whole number, or unknown.
    checks: [missing_label, bad_parity]
  women:
    description: Women.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_overlap: {}
  parity_too_high: {first_age: 11, years_per_birth: 1.25, warning_share: 0.02}
