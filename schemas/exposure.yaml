# Each check is named after the fault that it looks for: see docs/checks.md.
schema_type: dataframe
name: exposure
description: Person-years and growth rates, where the two censuses are not at hand.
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
  person_years:
    description: Years lived in the group over the whole period.
    checks: {not_a_number: {}, missing_count: {}, negative_count: {}}
  growth_rate:
    description: Yearly growth rate of the group, per 1; may be negative.
    checks: {not_a_number: {}, missing_count: {}}
checks:
  bad_period: {}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: person_years}
  unknown_sex: {column: person_years}
