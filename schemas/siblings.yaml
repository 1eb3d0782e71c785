# cabalidad.schema("siblings") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Survival of brothers and sisters, by age of the respondent.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  sex:
    description: Sex of the siblings.
    checks: [missing_label, bad_sex]
  age:
    description: Age of the respondents.
    checks: [missing_label, bad_age]
  reached_15:
    description: Siblings who lived to age 15.
    checks: [not_a_number, missing_count, negative_count]
  alive:
    description: Those of them still alive.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_sex: {column: reached_15, warning_share: 0.02, doubt_share: 0.03, standard_errors: 2}
  part_exceeds_whole: {wholes: {alive: reached_15}}
  relative_alive_decreases: {alive: [alive], warning_share: 0.05, last_age: 50, standard_errors: 3}
