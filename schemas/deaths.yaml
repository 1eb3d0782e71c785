# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: deaths
description: Registered deaths by sex and age.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: {missing_label: {}}
  year:
    description: Calendar year; or give start and end.
    required: false
    checks: {bad_year: {}}
  start:
    description: First day of the period.
    required: false
    checks: {bad_date: {}}
  end:
    description: Last day of the period, included.
    required: false
    checks: {bad_date: {}}
  sex:
    description: female, male, both or unknown.
    checks: {missing_label: {}, bad_sex: {}}
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: {missing_label: {}, bad_age: {}}
  deaths:
    description: Total over the period.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
checks:
  bad_period: {}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: deaths}
  unknown_sex: {column: deaths}
