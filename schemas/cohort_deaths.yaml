# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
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
