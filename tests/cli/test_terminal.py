import pandas as pd

from cabalidad.cli.terminal import print_findings, tell_outcome
from tests.quality.planting import findings_of, swapped
from tests.support import analysis_of, english, study_of, table_of


def test_one_finding_in_many_areas_is_shown_once(capsys):
    deaths = swapped(table_of("ecuador-1974", "deaths").query("age != 'unknown' and year == '1974'"))
    print_findings(findings_of(deaths=pd.concat(deaths.assign(area=f"a{n}") for n in range(30))), english)
    shown = capsys.readouterr().out
    assert "Warning [sexes_swapped] in 30 areas" in shown
    assert shown.count("males died") == 1


def test_the_cautions_of_methods_are_one_line_unless_asked_for(capsys):
    deaths = table_of("ecuador-1974", "deaths")
    deaths["deaths"] = deaths["deaths"].astype(float) * 10
    analysis = analysis_of(study_of(population=table_of("ecuador-1974", "population"), deaths=deaths), "growth_balance")
    tell_outcome(analysis, english)
    brief = capsys.readouterr().err
    tell_outcome(analysis, english, ["growth_balance"])
    full = capsys.readouterr().err
    assert ["deaths_period" in brief, "1 method has cautions" in brief, "doubtful_data" in brief] == [True, True, False]
    assert ["1 method has cautions" in full, "doubtful_data" in full] == [False, True]
