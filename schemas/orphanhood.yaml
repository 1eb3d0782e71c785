# cabalidad.schema("orphanhood") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Survival of parents, by age of the respondent.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  age:
    description: Age of the respondents.
    checks: [missing_label, bad_age]
  respondents:
    description: Those who answered.
    checks: [not_a_number, missing_count, negative_count]
  mother_alive:
    description: Those whose mother is alive.
    required: false
    checks: [not_a_number, negative_count]
  father_alive:
    description: Those whose father is alive.
    required: false
    checks: [not_a_number, negative_count]
checks:
  no_values: {one_of: [mother_alive, father_alive]}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  part_exceeds_whole: {wholes: {mother_alive: respondents, father_alive: respondents}}
  parent_alive_decreases: {alive: [mother_alive, father_alive], warning_share: 0, last_age: 65, standard_errors: 3}
