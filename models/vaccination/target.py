"""The optimal vaccination coverage (OVC), from R0 and the change in mobility."""

from dataclasses import dataclass
from datetime import date

from models.series import Series
from models.vaccination.comparison import (
    MIN_DAYS,
    Period,
    default_period,
    differences,
    rescaled_mean,
)
from models.vaccination.history import VaccinationHistory
from models.vaccination.sir import (
    R0_DAYS,
    BasicReproduction,
    basic_reproduction,
    detect_onset,
    sir_rt,
)

SWEPT_WEIGHTS = tuple(tenths / 10 for tenths in range(11))


@dataclass(frozen=True)
class Method:
    """The analyst's choices. The onset and the period come from the data where they are None."""

    mobility_weight: float
    onset: date | None = None
    period: Period | None = None


@dataclass(frozen=True)
class MobilityTerm:
    d_av: float
    period: Period
    days: int


@dataclass(frozen=True)
class Target:
    """As much as the record allows; the notes say what is missing."""

    notes: tuple[str, ...]
    onset: date | None = None
    basic: BasicReproduction | None = None
    mobility: MobilityTerm | None = None
    mobility_weight: float | None = None
    """The weight that was used, which is 0 without a D_av."""
    r_eff: float | None = None

    @property
    def ovc(self) -> float | None:
        return None if self.r_eff is None else optimal_coverage(self.r_eff)

    def sweep(self) -> list[tuple[float, float, float]]:
        """Weight, R_eff and OVC for mobility weights from 0 to 1."""
        if self.basic is None or self.mobility is None:
            return []
        blends = [effective_r(self.basic.r0, self.mobility.d_av, w) for w in SWEPT_WEIGHTS]
        return [(w, r, optimal_coverage(r)) for w, r in zip(SWEPT_WEIGHTS, blends, strict=True)]

    def gap(self, coverage: float) -> float | None:
        """The share of the population still to be vaccinated; 0 once the OVC is met."""
        return None if self.ovc is None else max(self.ovc - coverage, 0.0)


def effective_r(r0: float, d_av: float, mobility_weight: float) -> float:
    return (1 - mobility_weight) * r0 + mobility_weight * d_av


def optimal_coverage(r_eff: float) -> float:
    return max(1 - 1 / r_eff, 0.0)


def find_target(history: VaccinationHistory, method: Method) -> Target:
    rt = sir_rt(history)
    if rt is None:
        return Target(history.lacks("population", "recoveries"), method.onset)
    onset = method.onset or detect_onset(history)
    if onset is None:
        return Target(("no onset: the infected have not risen since recoveries were counted",))
    basic = basic_reproduction(rt, onset)
    if basic is None:
        return Target((f"R_t is undefined on all {R0_DAYS} days from the onset",), onset)

    notes = []
    if basic.first_date > onset:
        notes.append(f"R_t is undefined until {basic.first_date}")
    if basic.days < R0_DAYS:
        notes.append(f"R0 rests on {basic.days} of {R0_DAYS} days")
    if history.deaths is None:
        notes.append("no deaths, so only the recovered count as removed")
    term = _mobility_term(history, rt.between(onset, rt.end), method.period)
    if isinstance(term, str):
        return Target((*notes, f"{term}, so R_eff is R0"), onset, basic, None, 0.0, basic.r0)
    if method.period is None and term.period.baseline_start is not None:
        notes.append("no mobility a year earlier, so D_av uses the weeks before the first dose")
    if term.days < MIN_DAYS:
        notes.append(f"D_av rests on only {term.days} days")
    r_eff = effective_r(basic.r0, term.d_av, method.mobility_weight)
    return Target(tuple(notes), onset, basic, term, method.mobility_weight, r_eff)


def _mobility_term(
    history: VaccinationHistory, rt: Series, period: Period | None
) -> MobilityTerm | str:
    """D_av, or the reason why there is none."""
    mobility = history.mobility.mean()
    if mobility is None:
        return "no mobility"
    period = period or default_period(mobility, history.first_dose_date)
    if period is not None:
        difference = differences(mobility, period)
        if (d_av := rescaled_mean(difference, rt.values)) is not None:
            return MobilityTerm(d_av, period, len(difference))
    return "no mobility to compare before and during vaccination"
