"""Each region's optimal vaccination coverage, and how far it is from reaching it."""

import logging
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from jobs.errors import Refused, WrongCall
from jobs.options.vaccination import CoverageOptions
from jobs.outbreak.histories import Record, read_record, status
from jobs.outbreak.snapshot import Region, Snapshot
from jobs.runs.run import Run
from jobs.runs.versions import Rows, refresh_regions
from models.vaccination.comparison import Period
from models.vaccination.target import Method, Target, find_target

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CoverageStudy:
    """All that decides one region's optimal coverage."""

    record: Record
    method: Method


class CoverageStudies:
    """Sets up any region's study from the data and the settings."""

    def __init__(self, snapshot: Snapshot, options: CoverageOptions) -> None:
        self._snapshot = snapshot
        period = Period(**options.period.model_dump()) if options.period else None
        self._method = Method(options.mobility_weight, options.onset, period)
        self._onsets: dict[str, date] = {}
        self.ignored_onsets: list[str] = []
        for name, onset in options.onsets.items():
            try:
                self._onsets[snapshot.find(name).id] = onset
            except WrongCall as error:
                self.ignored_onsets.append(f"coverage.onsets is ignored for {name!r}: {error}")

    def of(self, region: Region) -> CoverageStudy:
        onset = self._onsets.get(region.id, self._method.onset)
        return CoverageStudy(
            read_record(self._snapshot, region), replace(self._method, onset=onset)
        )


def update(run: Run) -> None:
    studies = CoverageStudies(run.snapshot, run.options.coverage)
    # A name that fits no region stops nothing: its file may not be loaded yet.
    for message in studies.ignored_onsets:
        log.warning(message)
    refresh_regions(run, "coverage", lambda region: {"": studies.of(region)}, _compute)


def require_cases(snapshot: Snapshot) -> None:
    snapshot.require_days("The analysis of vaccination")
    if not snapshot.with_cases():
        raise Refused("No cases are loaded; load some with `wavecast ingest` or `wavecast run`.")


def region_with_cases(snapshot: Snapshot, name: str) -> Region:
    region = snapshot.find(name)
    snapshot.require_days("The analysis of vaccination", region)
    if snapshot.counts(region.id) is None:
        raise Refused(f"No cases are loaded for {region.label}.")
    return region


def compute_now(
    snapshot: Snapshot, options: CoverageOptions, name: str, onset: date | None
) -> dict[str, Any]:
    """One region's figures from the loaded data, without storing them."""
    require_cases(snapshot)
    region = region_with_cases(snapshot, name)
    study = CoverageStudies(snapshot, options).of(region)
    if onset is not None:
        cases = study.record.history.cases
        if not cases.start <= onset <= cases.end:
            raise WrongCall(
                f"The onset {onset} lies outside {region.label}'s cases, "
                f"which run from {cases.start} to {cases.end}."
            )
        study = replace(study, method=replace(study.method, onset=onset))
    return {
        "region": region.label,
        **_figures(study, find_target(study.record.history, study.method)),
    }


def _compute(study: CoverageStudy) -> Rows:
    target = find_target(study.record.history, study.method)
    sweep = target.sweep()
    swept = {
        f"swept_{name}": [point[position] for point in sweep]
        for position, name in enumerate(("weights", "r_eff", "ovc"))
    }
    return {"coverage_targets": [_figures(study, target) | swept]}


def _figures(study: CoverageStudy, target: Target) -> dict[str, Any]:
    history, basic, term = study.record.history, target.basic, target.mobility
    observed = history.coverage
    coverage = float(observed.values[-1]) if observed else None
    gap = None if coverage is None else target.gap(coverage)
    lacking = history.lacks("population", "recoveries", "doses")
    if basic is None:
        lacking += history.lacks("mobility")
    met = ["target already met"] if gap == 0 else []
    return {
        "r0": basic and basic.r0,
        "d_av": term and term.d_av,
        "r_eff": target.r_eff,
        "ovc": target.ovc,
        "r0_lower_95": basic and basic.lower,
        "r0_upper_95": basic and basic.upper,
        "r0_days": basic and basic.days,
        "onset_date": target.onset,
        "is_onset_given": study.method.onset is not None,
        "mobility_weight": target.mobility_weight,
        "mobility_region_id": term and study.record.mobility_region_id,
        "comparison_start": term and term.period.start,
        "comparison_end": term and term.period.end,
        "baseline_start": term and term.period.baseline_day(term.period.start),
        "comparison_days": term and term.days,
        "coverage": coverage,
        "coverage_date": observed and observed.end,
        "gap": gap,
        "doses_needed": None if gap is None else round(gap * (history.population or 0)),
        "status": status(*target.notes, *lacking, *study.record.notes, *met),
    }
