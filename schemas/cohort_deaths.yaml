# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: cohort_deaths
description: Registered deaths of each birth cohort up to the census.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: {missing_label: {}}
  birth_year:
    description: Calendar year of birth.
    checks: {missing_label: {}, bad_year: {}}
  deaths:
    description: Deaths.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
checks:
  duplicate_row: {}
