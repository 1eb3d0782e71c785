# cabalidad.schema("marriages") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Marriages contracted in a period.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  year:
    description: Calendar year; or give start and end.
    required: false
    checks: [bad_year]
  start:
    description: First day of the period.
    required: false
    checks: [bad_date]
  end:
    description: Last day of the period, included.
    required: false
    checks: [bad_date]
  marriages:
    description: Total over the period.
    checks: [not_a_number, missing_count, negative_count]
checks:
  bad_period: {}
  duplicate_row: {}
