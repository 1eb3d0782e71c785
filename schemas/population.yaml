# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: population
description: People counted in a census, by sex and age.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: {missing_label: {}}
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: {missing_label: {}, bad_date: {}}
  sex:
    description: female, male, both or unknown.
    checks: {missing_label: {}, bad_sex: {}}
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: {missing_label: {}, bad_age: {}}
  population:
    description: People.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: population}
  unknown_sex: {column: population}
