# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: siblings
description: Survival of brothers and sisters, by age of the respondent.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: {missing_label: {}}
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: {missing_label: {}, bad_date: {}}
  sex:
    description: Sex of the siblings.
    checks: {missing_label: {}, bad_sex: {}}
  age:
    description: Age of the respondents.
    checks: {missing_label: {}, bad_age: {}}
  reached_15:
    description: Siblings who lived to age 15.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
  alive:
    description: Those of them still alive.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_sex: {column: reached_15}
