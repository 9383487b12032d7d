import numpy as np
import pytest

from models.curves.solver import solve
from tests.support.published import Ratkowsky

X = np.linspace(0, 1, 30)
UNBOUNDED = np.array([-np.inf])


def exponential(parameters, problem):
    return parameters * X, np.broadcast_to(X, (len(parameters), 1, len(X)))


@pytest.mark.parametrize("name", ["Rat42", "Rat43"])
def test_both_of_nists_starts_reach_the_certified_values(shared, name):
    problem = Ratkowsky.read(shared, name)
    for solution in problem.solutions():
        assert [solution.amplitude, *solution.parameters] == pytest.approx(
            problem.certified, rel=1e-5
        )
        assert solution.rss == pytest.approx(problem.certified_rss, rel=1e-9)


def test_a_start_that_overflows_does_not_stop_the_others():
    starts = np.array([[[1e6], [np.nan], [0.0]]])
    (solution,) = solve(exponential, 3 * np.exp(2 * X), starts, UNBOUNDED)
    assert (solution.amplitude, *solution.parameters) == pytest.approx((3, 2))


def test_a_problem_without_a_usable_start_has_an_infinite_rss():
    lost, found = solve(exponential, np.exp(X), np.array([[[1e6]], [[0.0]]]), UNBOUNDED)
    assert lost.rss == np.inf
    assert found.parameters == pytest.approx([1])


def test_an_optimum_beyond_a_bound_ends_on_it():
    (solution,) = solve(exponential, np.exp(-X), np.array([[[2.0]]]), np.array([0.5]))
    assert solution.parameters == pytest.approx([0.5])
