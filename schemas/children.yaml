# cabalidad.schema("children") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Children ever born and surviving, by age of the mother.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  sex:
    description: Sex of the children; both if left out.
    required: false
    checks: [bad_sex]
  age:
    description: Age of the women.
    checks: [missing_label, bad_age]
  women:
    description: All women of that age, repeated on the rows of each sex of the children.
    required: false
    checks: [not_a_number, negative_count]
  children_born:
    description: Children ever born alive.
    checks: [not_a_number, missing_count, negative_count]
  children_surviving:
    description: Those of them still alive.
    checks: [not_a_number, missing_count, negative_count]
  births_last_year:
    description: Births in the twelve months before.
    required: false
    checks: [not_a_number, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_sex: {column: children_born, warning_share: 0.02, doubt_share: 0.03, standard_errors: 2}
  part_exceeds_whole: {wholes: {children_surviving: children_born, births_last_year: women}}
  missing_sex: {compare_with: []}
  both_differs: {columns: [children_born, children_surviving], warning_share: 0.001, doubt_share: 0.02}
  sex_ratio_at_birth: {column: children_born, least_ratio: 100, most_ratio: 110, standard_errors: 4}
  parity_rises: {warning_share: 0.01, doubt_share: 0.08, standard_errors: 3}
  proportion_dead_rises: {warning_share: 0.01, doubt_share: 0.08, standard_errors: 3}
  women_decrease: {warning_share: 0.08, doubt_share: 0.25, standard_errors: 3}
  q_rises: {note_share: 0.02, standard_errors: 3}
