# cabalidad.schema("births") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Registered births.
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
    description: Sex of the child; both if left out.
    required: false
    checks: [bad_sex]
  mother_age:
    description: Age of the mother; all ages if left out.
    required: false
    checks: [bad_age]
  births:
    description: Total over the period.
    checks: [not_a_number, missing_count, negative_count]
checks:
  bad_period: {}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: births, warning_share: 0.05, doubt_share: 0.1, standard_errors: 2}
  unknown_sex: {column: births, warning_share: 0.02, doubt_share: 0.1, standard_errors: 2}
  missing_sex: {compare_with: []}
  missing_year: {longest_gap: 3}
  both_differs: {columns: [births], warning_share: 0.001, doubt_share: 0.02}
  sex_ratio_at_birth: {column: births, least_ratio: 100, most_ratio: 110, standard_errors: 4}
  counts_in_thousands: {}
  births_period: {least_rate: 0.004, most_rate: 0.075, standard_errors: 3}
  broken_period: {least_share: 0.4, standard_errors: 4}
  yearly_jump: {warning_share: 0.2, yearly_share: 0.05, standard_errors: 4}
# These compare the table with a census or with person-years, so only a study can run them.
needing_population: [counts_in_thousands, births_period]
