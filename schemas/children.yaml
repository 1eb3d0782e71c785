# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: children
description: Children ever born and surviving, by age of the mother.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: {missing_label: {}}
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: {missing_label: {}, bad_date: {}}
  sex:
    description: Sex of the children; both if left out.
    required: false
    checks: {bad_sex: {}}
  age:
    description: Age of the women.
    checks: {missing_label: {}, bad_age: {}}
  women:
    description: All women of that age, repeated on the rows of each sex of the children.
    required: false
    checks: {not_a_number: {}, negative_count: {}}
  children_born:
    description: Children ever born alive.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
  children_surviving:
    description: Those of them still alive.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
  births_last_year:
    description: Births in the twelve months before.
    required: false
    checks: {not_a_number: {}, negative_count: {}}
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_sex: {column: children_born}
