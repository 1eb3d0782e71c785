# cabalidad.schema("marriages_intact") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Marriages still intact, by duration, at two dates.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  duration:
    description: Years since the marriage, written like an age.
    checks: [missing_label, bad_age]
  marriages:
    description: Marriages.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: marriages, warning_share: 0.05, doubt_share: 0.1, standard_errors: 2}
