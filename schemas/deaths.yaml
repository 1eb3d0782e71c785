# cabalidad.schema("deaths") builds the Pandera schema from this file, and so do the commands.
# docs/checks.md explains each check and threshold. A study overrides a threshold under [checks.<id>] in study.toml.
description: Registered deaths by sex and age.
columns:
  area:
    description: Name or code of the area, kept as text.
    required: false
    checks: [missing_label]
  year:
    description: Calendar year; or give start and end.
    required: false
    checks: [bad_year]
  start:
    description: First day of the period.
    required: false
    checks: [bad_date]
  end:
    description: Last day of the period, included.
    required: false
    checks: [bad_date]
  sex:
    description: female, male, both or unknown.
    checks: [missing_label, bad_sex]
  age:
    description: 7, 5-9, 85+ or unknown.
    checks: [missing_label, bad_age]
  deaths:
    description: Total over the period.
    checks: [not_a_number, missing_count, negative_count]
checks:
  bad_period: {}
  duplicate_row: {}
  age_gap: {}
  age_overlap: {}
  unknown_age: {column: deaths, warning_share: 0.05, doubt_share: 0.1, standard_errors: 2}
  unknown_sex: {column: deaths, warning_share: 0.02, doubt_share: 0.1, standard_errors: 2}
  missing_sex: {compare_with: [population]}
  missing_year: {longest_gap: 3}
  ages_cut_short: {}
  total_only: {}
  both_differs: {columns: [deaths], warning_share: 0.001, doubt_share: 0.02}
  age_heaping:
    last_age: 82
    whipple_note: 105
    whipple_warning: 110
    whipple_rough: 125
    whipple_very_rough: 175
    myers_warning: 5
    myers_rough: 10
    zigzag_share: 0.1
    standard_errors: 4
  age_sex_accuracy:
    first_age: 20
    index_note: 20
    index_warning: 40
    score_note: 10
    score_warning: 15
    sex_ratio_score: 8
    standard_errors: 3
  empty_group: {least_share: 0.1, fewest_expected: 12}
  age_outlier: {first_age: 15, factor: 2, standard_errors: 4}
  sexes_swapped: {least_ratio: 95, standard_errors: 4}
  counts_in_thousands: {}
  deaths_period:
    least_ratio: 0.2
    most_ratio: 3.3
    high_mortality_factor: 1.4
    least_rate: 0.0015
    most_rate: 0.042
    standard_errors: 3
  broken_period: {least_share: 0.4, standard_errors: 4}
  yearly_jump: {warning_share: 0.2, yearly_share: 0.05, standard_errors: 4}
  death_rates_fall: {first_age: 40, warning_share: 0.05, doubt_share: 0.2, standard_errors: 4}
# These compare the table with a census or with person-years, so only a study can run them.
needing_population: [counts_in_thousands, deaths_period, death_rates_fall]
