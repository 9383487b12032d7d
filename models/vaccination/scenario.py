"""One region's scenarios: the rollout of each, and what follows from it."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from models.series import Series
from models.vaccination.associations import OUTCOMES, Association, Path, associate
from models.vaccination.history import VaccinationHistory
from models.vaccination.rollout import PACE_DAYS, Rollout, continued, roll_out


@dataclass(frozen=True)
class Goal:
    """A coverage to reach by a date."""

    target: float
    deadline: date
    start: date | None = None
    """The last day that is as on record. None is the day of the first dose."""


@dataclass(frozen=True)
class Change:
    """An outcome, over the days after the scenario's start that have one."""

    days: int
    mean: float
    """Of the scenario's value less the baseline's."""
    extrapolated_days: int
    bounded_days: int
    is_mostly_extrapolated: bool
    """Extrapolated days are most of the days, or make most of the change."""


@dataclass(frozen=True)
class Sites:
    """Mean open sites a day, from the scenario's start to its date."""

    path: Path
    baseline: float
    by_throughput: float
    """If each site gives as many doses as on record."""
    by_regression: float | None


@dataclass(frozen=True)
class Scenario:
    rollout: Rollout
    paths: dict[str, Path]
    changes: dict[str, Change]
    sites: Sites | None
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Campaign:
    """A region's vaccination as on record, with the regressions that its scenarios share."""

    observed: Series
    record_end: date
    associations: dict[str, Association]
    has_set_degrees: bool = False
    """The user chose the degrees to reproduce the paper, so no figure is withheld."""

    def actual(self) -> Scenario:
        baseline = continued(self.observed, self.observed.end)
        reached = float(baseline.values[-1])
        return self._follow(roll_out(baseline, reached, baseline.start, baseline.end), [])

    def scenario(self, goal: Goal) -> Scenario | str:
        """The scenario, or the reason why the goal has none."""
        observed = self.observed
        start = max(goal.start or observed.start, observed.start)
        if goal.deadline <= start:
            return f"the date is not after the first dose, on {observed.start}"
        rollout = roll_out(continued(observed, goal.deadline), goal.target, start, goal.deadline)

        notes = []
        if rollout.met_date is not None and rollout.met_date <= observed.end:
            notes.append(f"target already met on {rollout.met_date}")
        elif rollout.met_date is not None:
            notes.append(f"target will be met on {rollout.met_date} at the present pace")
        if (min(goal.deadline, max(start, self.record_end)) - observed.end).days > PACE_DAYS:
            notes.append(f"doses end on {observed.end} and are taken to go on at their last pace")
        return self._follow(rollout, notes)

    def _follow(self, rollout: Rollout, notes: list[str]) -> Scenario:
        paths, changes, sites = {}, {}, None
        for name, association in self.associations.items():
            if name == "sites":
                sites = _sites(association.invert(rollout, self.record_end), rollout)
                if sites is None:
                    notes.append("sites: none with doses on record for the scenario's days")
                elif sites.by_regression is None and rollout.met_date is None:
                    notes.append("sites: by throughput, since the regression has no solution")
                continue
            paths[name] = association.follow(rollout, self.record_end)
            change = _change(paths[name], rollout)
            if change and (reason := self._reason_to_withhold(association, change)):
                notes.append(f"{OUTCOMES[name]}: not known, since it is {reason}")
            elif change:
                changes[name] = change
            elif association.fit is None:
                notes.append(f"{OUTCOMES[name]}: {association.objection}")
            else:
                notes.append(f"{OUTCOMES[name]}: not on record for the scenario's days")
        if rollout.met_date is None:
            notes += self._doubts(changes)
        return Scenario(rollout, paths, changes, sites, tuple(notes))

    def _reason_to_withhold(self, association: Association, change: Change) -> str | None:
        """Beyond its data, a regression counts only if nothing has shown it to be wrong."""
        if self.has_set_degrees or association.fit is None or not change.is_mostly_extrapolated:
            return None
        if change.bounded_days > change.days / 2:
            return "extrapolated past all that was ever seen on most days"
        if not association.fit.quality.has_skill:
            return "extrapolated by a regression that fails on held-out days"
        return None

    def _doubts(self, changes: dict[str, Change]) -> list[str]:
        """The outcomes whose figures deserve little trust, by reason."""
        fits = {name: self.associations[name].fit for name in changes}
        reasons = {
            "mostly extrapolated": [
                name for name, change in changes.items() if change.is_mostly_extrapolated
            ],
            "no better than a constant on held-out days": [
                name for name, fit in fits.items() if fit and not fit.quality.has_skill
            ],
        }
        return [
            f"{', '.join(OUTCOMES[name] for name in names)}: {reason}"
            for reason, names in reasons.items()
            if names
        ]


def study_campaign(history: VaccinationHistory, degrees: dict[str, int]) -> Campaign | None:
    """None without a population and two days of doses."""
    observed = history.coverage
    if observed is None or len(observed) < 2:
        return None
    record_end = max(history.cases.end, observed.end)
    return Campaign(observed, record_end, associate(history, observed, degrees), bool(degrees))


def _change(path: Path, rollout: Rollout) -> Change | None:
    days = np.isfinite(path.baseline)
    days[: rollout.coverage.index(rollout.start) + 1] = False
    differences = (path.values - path.baseline)[days]
    if not differences.size or np.isnan(differences).any():
        return None
    is_extrapolated, sizes = path.is_extrapolated[days], np.abs(differences)
    count, extrapolated = len(differences), int(np.count_nonzero(is_extrapolated))
    is_mostly = extrapolated > count / 2 or sizes @ is_extrapolated > sizes.sum() / 2
    return Change(
        count,
        float(differences.sum()) / count,
        extrapolated,
        int(np.count_nonzero(path.is_bounded[days])),
        bool(is_mostly),
    )


def _sites(inverted: Path, rollout: Rollout) -> Sites | None:
    """By the regression if it has a solution on every day, else in proportion to the doses.

    The days without a solution are those that ask the most, so a mean of the rest would mislead.
    """
    index = np.arange(len(inverted.values))
    is_during = (index > rollout.coverage.index(rollout.start)) & (
        index <= rollout.coverage.index(rollout.deadline)
    )
    days = is_during & np.isfinite(inverted.baseline)
    if not days.any() or rollout.baseline_daily_gain == 0:
        return None
    baseline = float(inverted.baseline[days].mean())
    factor = rollout.daily_gain / rollout.baseline_daily_gain
    if rollout.met_date is not None:
        return Sites(inverted, baseline, factor * baseline, None)

    is_solved = bool(np.isfinite(inverted.values[days]).all())
    needed = inverted.values if is_solved else factor * inverted.baseline
    is_unseen = inverted.is_extrapolated if is_solved else needed > np.nanmax(inverted.baseline)
    path = Path(
        np.where(is_during, needed, inverted.baseline),
        inverted.baseline,
        is_unseen & is_during,
        np.zeros_like(days),
    )
    return Sites(
        path, baseline, factor * baseline, float(needed[days].mean()) if is_solved else None
    )
