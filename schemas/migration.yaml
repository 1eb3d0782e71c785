# cabalidad.schema("migration") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Net migrants by sex and age.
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
  sex:
    description: female, male, both or unknown.
    checks: [missing_label, bad_sex]
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: [missing_label, bad_age]
  net_migrants:
    description: Arrivals less departures over the period; may be negative.
    checks: [not_a_number, missing_count]
checks:
  bad_period: {}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: net_migrants, warning_share: 0.05, doubt_share: 0.1, standard_errors: 2}
  unknown_sex: {column: net_migrants, warning_share: 0.02, doubt_share: 0.03, standard_errors: 2}
  missing_sex: {compare_with: []}
  both_differs: {columns: [net_migrants], warning_share: 0.001, doubt_share: 0.02}
