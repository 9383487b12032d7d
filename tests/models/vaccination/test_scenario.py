from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from models.series import Series
from models.vaccination.associations import PAPER_DEGREES
from models.vaccination.polynomial import fit_polynomials
from models.vaccination.scenario import Goal, study_campaign
from tests.support.vaccinated_town import (
    END,
    FIRST_DOSE,
    RETAIL_PER_COVERAGE,
    START,
    TRANSIT_PER_COVERAGE,
    town,
)

EARLY = date(2018, 4, 1)


@pytest.fixture(scope="module")
def campaign():
    return study_campaign(town(), {})


def test_the_actual_scenario_is_the_record(campaign):
    actual = campaign.actual()
    observed = town().mobility.retail.between(FIRST_DOSE, END).values
    np.testing.assert_array_equal(actual.paths["retail"].values, observed)
    assert {(c.mean, c.extrapolated_days) for c in actual.changes.values()} == {(0, 0)}
    assert actual.sites.by_throughput == pytest.approx(actual.sites.baseline)
    assert actual.notes == ()


def test_known_effects_of_coverage_on_mobility_are_recovered(campaign):
    scenario = campaign.scenario(Goal(0.6, END))
    added = np.mean((scenario.rollout.coverage.values - scenario.rollout.baseline.values)[1:])
    assert scenario.changes["retail"].mean == pytest.approx(RETAIL_PER_COVERAGE * added, rel=0.02)
    assert scenario.changes["transit"].mean == pytest.approx(TRANSIT_PER_COVERAGE * added, rel=0.02)


@pytest.mark.parametrize("degree", [1, 4])
def test_far_outside_the_data_outcomes_stay_possible_and_are_flagged(degree):
    degrees = dict.fromkeys(("retail", "transit", "recovery_rate"), degree)
    scenario = study_campaign(town(), degrees).scenario(Goal(1.0, EARLY))
    for name, (low, high) in {"retail": (-61, 0), "recovery_rate": (0, 1)}.items():
        path = scenario.paths[name]
        assert ((low <= path.values) & (path.values <= high)).all()
        assert path.is_extrapolated[scenario.rollout.coverage.values > 0.51].all()
    assert any("mostly extrapolated" in note for note in scenario.notes)


def test_a_value_cut_at_its_bound_is_marked():
    history = town()
    never_higher = Series(START, history.mobility.retail.values + 45)
    never_higher.values[0] = 0
    history = replace(history, mobility=replace(history.mobility, retail=never_higher))
    path = study_campaign(history, {}).scenario(Goal(1.0, EARLY)).paths["retail"]
    assert path.is_bounded.any()
    assert set(path.values[path.is_bounded]) == {never_higher.values.max()}


def test_the_papers_degrees_can_be_chosen():
    fits = study_campaign(town(), PAPER_DEGREES).associations
    assert [fits[name].fit.quality.degree for name in ("sites", "retail", "transit")] == [4, 2, 2]


def test_days_without_mobility_have_no_outcome_and_the_mean_counts_the_rest():
    mobility = town().mobility
    short = mobility.retail.between(START, FIRST_DOSE + timedelta(days=100))
    history = town(mobility=replace(mobility, retail=short))
    scenario = study_campaign(history, {}).scenario(Goal(0.9, END + timedelta(days=30)))
    assert scenario.changes["retail"].days == 100
    assert np.isnan(scenario.paths["retail"].values[101:]).all()


def test_a_plan_keeps_the_past_and_flags_its_future(campaign):
    scenario = campaign.scenario(Goal(0.9, END + timedelta(days=40), start=END))
    assert scenario.rollout.daily_gain == pytest.approx(0.01)
    assert (scenario.changes["retail"].days, scenario.changes["retail"].extrapolated_days) == (
        40,
        40,
    )
    assert scenario.changes["retail"].mean > 0


def test_sites_come_from_the_inverted_regression_where_it_has_a_solution():
    coverage = town().coverage
    sites = Series(coverage.start, 100 + 1000 * coverage.values)
    scenario = study_campaign(town(sites=sites), {"sites": 1}).scenario(Goal(0.6, END))
    expected = 100 + 1000 * scenario.rollout.coverage.values[1:].mean()
    assert scenario.sites.by_regression == pytest.approx(expected, rel=0.01)


def test_sites_follow_the_doses_where_the_regression_has_no_solution():
    coverage = town().coverage
    sites = Series(coverage.start, np.full(len(coverage), 80.0))
    scenario = study_campaign(town(sites=sites), {}).scenario(Goal(1.0, END))
    assert scenario.sites.by_regression is None
    assert scenario.sites.by_throughput == pytest.approx(160, rel=0.01)
    assert scenario.sites.path.is_extrapolated[1:].all()
    assert "sites: by throughput, since the regression has no solution" in scenario.notes


def test_a_target_already_met_is_a_result(campaign):
    scenario = campaign.scenario(Goal(0.2, END))
    assert scenario.notes == (f"target already met on {scenario.rollout.met_date}",)
    assert scenario.changes["retail"].mean == 0


def test_coverage_above_everyone_is_capped():
    actual = study_campaign(town(population=400_000), {}).actual()
    assert actual.rollout.coverage.values.max() == 1


def test_a_date_before_the_first_dose_has_no_scenario(campaign):
    assert (
        campaign.scenario(Goal(0.5, START)) == "the date is not after the first dose, on 2018-02-01"
    )


def test_a_campaign_of_ten_days_has_a_coverage_path_and_no_regression():
    doses = town().first_doses.between(START, FIRST_DOSE + timedelta(days=9))
    scenario = study_campaign(town(first_doses=doses), {}).scenario(Goal(0.9, EARLY))
    assert scenario.rollout.coverage.at(EARLY) == 0.9
    assert scenario.changes == {}
    assert "retail mobility: too few days, or no variation, for a regression" in scenario.notes


def test_a_slip_in_one_days_sites_is_left_out_and_a_campaign_day_is_kept():
    sites = Series(FIRST_DOSE, np.full((END - FIRST_DOSE).days + 1, 100.0))
    sites.values[[50, 90, -1]] = 4_000_000, 100 + 239, 70_000
    assert study_campaign(town(sites=sites), {}).actual().sites.baseline == pytest.approx(101)


def test_the_recovery_rate_falls_no_lower_than_it_has_been_during_vaccination():
    history = town()
    coverage = history.first_doses.values / history.population
    rate = np.where(coverage > 0, 0.95 - coverage**2, 0.1)
    history = town(recovered=Series(START, rate * history.cases.values))
    path = study_campaign(history, {}).scenario(Goal(1.0, EARLY)).paths["recovery_rate"]
    assert path.values.min() == pytest.approx(0.95 - 0.5**2)
    assert path.is_bounded[-1]


def test_a_change_that_comes_from_a_few_extrapolated_days_is_doubted():
    history = town()
    coverage = history.first_doses.values / history.population
    retail = Series(START, -90 + 100 * coverage**4)
    history = town(mobility=replace(history.mobility, retail=retail), recovered=None, deaths=None)
    campaign = study_campaign(history, {})
    alone = replace(campaign.associations["retail"], others={})
    outcome = retail.between(FIRST_DOSE, END).values
    (fit,) = fit_polynomials(campaign.observed.values[:, None], outcome[:, None])
    campaign = replace(campaign, associations={"retail": replace(alone, fit=fit)})
    scenario = campaign.scenario(Goal(0.8, END))
    assert 2 * scenario.changes["retail"].extrapolated_days < scenario.changes["retail"].days
    assert scenario.notes == ("retail mobility: mostly extrapolated",)


def with_retail(values):
    return town(mobility=replace(town().mobility, retail=Series(START, values)))


def test_mobility_far_above_its_baseline_gives_no_outcome():
    history = with_retail(500 + 6 * town().mobility.retail.values)
    scenario = study_campaign(history, {}).scenario(Goal(0.6, END))
    assert set(scenario.changes) == {"recovery_rate", "transit"}
    assert any(note.startswith("retail mobility: usually over twice") for note in scenario.notes)


@pytest.mark.parametrize(
    ("slope", "noise", "reason"),
    [(-150, 1, "past all that was ever seen"), (0, 10, "fails on held-out days")],
)
def test_an_extrapolation_that_is_shown_to_be_wrong_is_withheld(slope, noise, reason):
    coverage = town().first_doses.values / town().population
    history = with_retail(
        slope * coverage + np.random.default_rng(0).normal(0, noise, len(coverage))
    )
    scenario = study_campaign(history, {}).scenario(Goal(1.0, EARLY))
    assert "retail" not in scenario.changes
    assert any(note.startswith("retail") and reason in note for note in scenario.notes)
    assert "retail" in study_campaign(history, PAPER_DEGREES).scenario(Goal(1.0, EARLY)).changes
