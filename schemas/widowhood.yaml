# cabalidad.schema("widowhood") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Survival of first spouses, by sex and age of the respondent.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  sex:
    description: Sex of the respondents.
    checks: [missing_label, bad_sex]
  age:
    description: Age of the respondents.
    checks: [missing_label, bad_age]
  ever_married:
    description: Respondents ever married.
    checks: [not_a_number, missing_count, negative_count]
  first_spouse_alive:
    description: Those whose first spouse is alive.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_sex: {column: ever_married, warning_share: 0.02, doubt_share: 0.03, standard_errors: 2}
  part_exceeds_whole: {wholes: {first_spouse_alive: ever_married}}
  relative_alive_decreases: {alive: [first_spouse_alive], warning_share: 0.05, last_age: 65, standard_errors: 3}
