"""A region's record, in the form that the vaccination models take."""

from dataclasses import dataclass, replace

from jobs.outbreak.snapshot import Region, Snapshot
from models.vaccination.comparison import MIN_DAYS
from models.vaccination.history import Mobility, VaccinationHistory


@dataclass(frozen=True)
class Record:
    history: VaccinationHistory
    mobility_region_id: str | None
    notes: tuple[str, ...]
    """What a reader of any result from this record should know about it."""


def read_counts(snapshot: Snapshot, region: Region) -> VaccinationHistory:
    """The reported counts of a region that has cases, without sites or mobility."""
    cases, recovered, deaths, first_doses = (
        counts.total() if (counts := snapshot.counts(region.id, metric)) else None
        for metric in (snapshot.main_count, "recovered", "deaths", "first_doses")
    )
    assert cases is not None
    return VaccinationHistory(cases, region.population, recovered, deaths, first_doses)


def read_record(snapshot: Snapshot, region: Region) -> Record:
    """A region with too little mobility of its own takes that of the region it lies in."""
    source, mobility, notes = region, _mobility(snapshot, region.id), []
    if region.parent_id and mobility.complete_days() < MIN_DAYS:
        wider = _mobility(snapshot, region.parent_id)
        if wider.complete_days() > mobility.complete_days():
            source, mobility = snapshot.regions[region.parent_id], wider
            notes.append(f"mobility is that of {source.name} ({source.level})")
    sites = snapshot.series(region.id, "sites")
    history = replace(read_counts(snapshot, region), sites=sites, mobility=mobility)
    if (coverage := history.coverage) is not None and coverage.values[-1] > 1:
        notes.append(f"coverage is {coverage.values[-1]:.1%} of the population, modelled as 100%")
    return Record(history, None if mobility.is_empty() else source.id, tuple(notes))


def status(*notes: str) -> str:
    return "; ".join(dict.fromkeys(notes)) or "ok"


def _mobility(snapshot: Snapshot, region_id: str) -> Mobility:
    metrics = ("grocery_and_pharmacy", "retail_and_recreation", "transit_stations")
    return Mobility(*(snapshot.series(region_id, metric) for metric in metrics))
