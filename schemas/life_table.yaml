# cabalidad.schema("life_table") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: The user's own life table.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  sex:
    description: female, male, both or unknown.
    checks: [missing_label, bad_sex]
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: [missing_label, bad_age]
  lx:
    description: Survivors to the start of the group.
    required: false
    checks: [not_a_number, negative_count]
  Lx:
    description: Person-years lived in the group.
    required: false
    checks: [not_a_number, negative_count]
  mx:
    description: Death rate, per 1.
    required: false
    checks: [not_a_number, negative_count]
checks:
  no_values: {one_of: [lx, Lx, mx]}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  survivors_rise: {}
  rates_not_per_one: {column: mx, most_rate: 0.4}
