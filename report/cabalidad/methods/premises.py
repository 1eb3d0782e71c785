"""The one assumption on which a method most depends. Methods that share it err together, and are shown together."""

from typing import Literal

Premise = Literal[
    "closed",
    "equal_censuses",
    "stable",
    "like_other_countries",
    "children_reported",
    "relatives_reported",
    "children_counted",
    "steady_fertility",
    "true_growth",
    "complete_register",
]
"""In the order of the paper's comparative table, which words each."""
PREMISE_OF = {}
for premise, names in {
    "closed": "ggb ggb_seg seg_delta joint_regression coverage_regression",
    "equal_censuses": "cohort_survival martin forward_projection seg seg_cumulated completeness_regression carrier_hobcraft cumulated_age_match life_table_from_deaths two_death_distributions preston_bennett birth_rate net_reproduction preston_integrated age_reconstruction",
    "stable": "carrier stable_e5 growth_balance preston_1978 preston_coale three_life_tables",
    "like_other_countries": "adair_lopez",
    "children_reported": "sullivan brass_child trussell_1975 trussell palloni_heligman",
    "relatives_reported": "brass_hill_orphanhood widowhood timaeus_orphanhood siblings",
    "children_counted": "brass_registration",
    "steady_fertility": "pf_ratio el_badry",
    "true_growth": "marital_survival net_migration",
    "complete_register": "death_rates direct_standardization indirect_standardization infant_mortality life_table",
}.items():
    PREMISE_OF.update(dict.fromkeys(names.split(), premise))
