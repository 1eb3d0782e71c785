# cabalidad.schema("population") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: People counted in a census, by sex and age.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  date:
    description: Day of the census or survey, as 1974-06-08.
    checks: [missing_label, bad_date]
  sex:
    description: female, male, both or unknown.
    checks: [missing_label, bad_sex]
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: [missing_label, bad_age]
  population:
    description: People.
    checks: [not_a_number, missing_count, negative_count]
checks:
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: population, warning_share: 0.05, doubt_share: 0.1, standard_errors: 2}
  unknown_sex: {column: population, warning_share: 0.02, doubt_share: 0.1, standard_errors: 2}
  missing_sex: {compare_with: [deaths]}
  missing_year: {longest_gap: 3}
  ages_cut_short: {}
  both_differs: {columns: [population], warning_share: 0.001, doubt_share: 0.02}
  age_heaping:
    last_age: 62
    whipple_note: 105
    whipple_warning: 110
    whipple_rough: 125
    whipple_very_rough: 175
    myers_warning: 5
    myers_rough: 10
    zigzag_share: 0.08
    standard_errors: 3.5
  age_sex_accuracy:
    first_age: 0
    index_note: 20
    index_warning: 40
    score_note: 8
    score_warning: 12
    sex_ratio_score: 8
    standard_errors: 3
  empty_group: {least_share: 0.1, fewest_expected: 12}
  age_outlier: {first_age: 0, factor: 1.8, standard_errors: 4}
  few_young_children:
    note_ratio: 0.88
    warning_ratio: 0.85
    warning_trend_ratio: 0.75
    lowest_ratio: 0.6
    standard_errors: 3
  too_many_old: {most_ratio: 1.25, doubt_share: 0.01, standard_errors: 4}
  sex_ratio_by_age:
    least_in_children: 92
    most_in_children: 114
    least_in_adults: 70
    most_in_adults: 135
    least_in_old: 15
    most_in_old: 160
    standard_errors: 4
  sexes_swapped: {least_ratio: 100, standard_errors: 4}
  counts_in_thousands: {}
  cohort_grows: {note_share: 0.03, warning_share: 0.08, doubt_share: 0.01, standard_errors: 4}
  census_misdated: {most_ratio: 0.5, times_chance: 2.5}
  balancing_equation: {note_share: 0.02, warning_share: 0.04, highest_death_rate: 0.04, standard_errors: 3}
