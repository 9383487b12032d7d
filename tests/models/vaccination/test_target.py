from datetime import date

import pytest

from models.vaccination.comparison import Period
from models.vaccination.history import Mobility
from models.vaccination.target import Method, effective_r, find_target, optimal_coverage
from tests.support.vaccinated_town import START, town


@pytest.mark.parametrize(
    ("r0", "d_av", "r_eff", "ovc"),
    [(5.491, 3.87, 5.00, 0.80), (3.14, 2.26, 2.87, 0.652), (2.32, 2.105, 2.25, 0.5556)],
    ids=["Mumbai", "Delhi", "Kolkata"],
)
def test_the_papers_r0_and_d_av_give_its_r_eff_and_ovc(r0, d_av, r_eff, ovc):
    assert effective_r(r0, d_av, 0.3) == pytest.approx(r_eff, abs=0.01)
    assert optimal_coverage(effective_r(r0, d_av, 0.3)) == pytest.approx(ovc, abs=0.002)


def test_an_outbreak_that_dies_out_by_itself_needs_no_coverage():
    assert optimal_coverage(0.8) == 0


def test_the_sweep_runs_from_r0_to_d_av_through_the_published_ovc():
    target = find_target(town(), Method(0.3))
    weights, r_effs, ovcs = zip(*target.sweep(), strict=True)
    assert target.notes == ()
    assert (r_effs[0], r_effs[-1]) == (target.basic.r0, target.mobility.d_av)
    assert ovcs[weights.index(0.3)] == target.ovc


@pytest.mark.parametrize(
    ("lacking", "note"), [("population", "no population"), ("recovered", "no recoveries")]
)
def test_a_missing_input_is_named_and_gives_no_number(lacking, note):
    target = find_target(town(**{lacking: None}), Method(0.3))
    assert (target.notes, target.ovc) == ((note,), None)


def test_without_mobility_the_ovc_rests_on_r0_alone():
    target = find_target(town(mobility=Mobility()), Method(0.3))
    assert (target.r_eff, target.mobility_weight) == (target.basic.r0, 0)
    assert target.notes == ("no mobility, so R_eff is R0",)


def test_undefined_first_days_are_left_out_and_named():
    target = find_target(town(), Method(0.3, onset=START))
    assert target.notes == ("R_t is undefined until 2017-03-11", "R0 rests on 4 of 14 days")
    assert 0 < target.ovc < 1


def test_a_short_comparison_period_is_named():
    target = find_target(town(), Method(0.3, period=Period(date(2018, 5, 1), date(2018, 5, 5))))
    assert target.notes == ("D_av rests on only 5 days",)


def test_an_onset_outside_the_record_gives_no_r0():
    target = find_target(town(), Method(0.3, onset=date(2000, 1, 1)))
    assert target.basic is None
    assert "undefined on all 14 days" in target.notes[0]
