"""The faults of a series whose last reports were completed."""

from dataclasses import replace

import numpy as np

from models.nowcast.completion import Basis, Nowcast
from models.nowcast.sums import covered_days
from models.repair import Fault, Kind


def as_reported(faults: tuple[Fault, ...], nowcast: Nowcast | None) -> tuple[Fault, ...]:
    """The repairs saw completed counts. Their faults quote the source, and gain any suspicion."""
    if nowcast is None:
        return faults
    new = nowcast.reported.new()
    quoted = tuple(
        fault
        if fault.reported is None
        else replace(fault, reported=float(np.nansum(new.between(fault.start, fault.end).values)))
        for fault in faults
    )
    return (*quoted, _suspicion(nowcast)) if nowcast.basis is Basis.SUSPECTED else quoted


def _suspicion(nowcast: Nowcast) -> Fault:
    new, (reports, starts) = nowcast.reported.new(), covered_days(nowcast.reported)
    first = new.day(starts[reports.searchsorted(nowcast.positions[0])] + 1)
    reported = float(new.values[nowcast.positions].sum())
    completed = reported + float(nowcast.medians().sum())
    detail = (
        "Far below the reports before, so it may be incomplete. The intervals hold both readings. "
        "Set nowcast.incomplete_days if it is, or nowcast.doubt_last_report = false if it is right."
    )
    return Fault(Kind.POSSIBLY_INCOMPLETE, first, new.end, reported, completed, detail)
