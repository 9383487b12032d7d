from datetime import date, timedelta

import numpy as np
import pytest
from scipy.stats import norm

from models.joint.paths import PATHS, draw_ranks, past_counts, running_totals, sample_paths
from models.periods import Period
from models.quantiles import LEVELS
from models.series import Series

QUANTILES = np.tile(norm.ppf(LEVELS, 1000, 100), (4, 1))


def wandering(seed, periods=104):
    return 1000 * np.exp(np.random.default_rng(seed).normal(0, 0.2, periods).cumsum())


def ranks(past, region="a"):
    return draw_ranks(past, Period.WEEK, 4, region)


def correlation(one, other):
    return np.corrcoef(one, other)[0, 1]


@pytest.mark.parametrize("past", [wandering(1), np.zeros(104), np.full(104, np.nan)])
def test_paths_are_seeded_and_keep_each_horizons_quantiles(past):
    assert (ranks(past) == ranks(past.copy())).all()
    assert (np.sort(ranks(past)) == np.arange(PATHS)).all()
    paths = sample_paths(QUANTILES, ranks(past))
    assert np.abs(np.quantile(paths, LEVELS, axis=1).T - QUANTILES).max() < 4


def test_regions_are_correlated_as_their_past_errors_were():
    own = ranks(wandering(1))[0]
    others = 3 * wandering(1), wandering(2), 1e6 / wandering(1)
    # A third of the weight is the prior's, whose correlation is 0.8.
    assert [correlation(own, ranks(each, "b")[0]) for each in others] == pytest.approx(
        [(0.8 + 2 * past) / 3 for past in (1, 0, -1)], abs=0.15
    )


def test_lasting_errors_give_a_wider_total_than_passing_ones():
    def width(past):
        bounds = running_totals(sample_paths(QUANTILES, ranks(past)))[-1]
        return bounds[4] - bounds[0]

    # One week's interval is 392 wide: four independent weeks have twice that, four alike 4 times.
    noise = np.random.default_rng(0).poisson(1000, 104).astype(float)
    assert 2 * 392 < width(noise) < 2.9 * 392
    assert 3 * 392 < width(wandering(1)) < 4 * 392


def test_a_shared_season_is_no_shared_error():
    season = 2 * np.sin(np.arange(120) * np.pi / 6)
    one, other = (
        draw_ranks(1000 * np.exp(season + noise), Period.MONTH, 6, str(noise[0]))
        for noise in np.random.default_rng(0).normal(0, 0.2, (2, 120))
    )
    assert correlation(one[2], other[2]) == pytest.approx(0.8 / 3, abs=0.2)


@pytest.mark.parametrize(
    ("period", "last"), [(Period.WEEK, date(2021, 4, 24)), (Period.MONTH, date(2020, 12, 31))]
)
def test_the_past_stays_the_same_through_a_month(period, last):
    truth = Series(date(2020, 1, 1), np.arange(600.0))
    for days in (0, 30):
        past = past_counts(truth, period, date(2021, 5, 1) + timedelta(days=days))
        assert past[-1] == truth.at(last)
        assert np.isnan(past[0])
