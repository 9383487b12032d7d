"""Analyse the spread between regions: in each national wave, lately, and in a chosen window."""

from datetime import date, timedelta

from jobs.errors import Refused
from jobs.runs.run import Run
from jobs.runs.versions import Key, refresh, standing
from jobs.steps.spread.analysis import analyse
from jobs.steps.spread.nation import national_waves
from jobs.steps.spread.study import Studies, Window
from store.steps.spread import Report, read_report

DAILY = "spread"
REQUESTED = "spread_window"  # a kind of its own, which the daily run never retires


def update(run: Run) -> None:
    studies = Studies(run.outbreak.completed_snapshot(), run.options.spread)
    planned = {Key(label=label): studies.of(window) for label, window in _windows(run, studies)}
    refresh(run, DAILY, {key: study for key, study in planned.items() if study}, analyse)


def analyse_window(run: Run, start: date, end: date) -> Report:
    """Store one window's analysis, and read it back."""
    run.snapshot.require_days("The analysis of spread")
    studies = Studies(run.outbreak.completed_snapshot(), run.options.spread)
    if not studies.levels:
        raise Refused("no region has cases yet; load a file with `wavecast ingest FILE`")
    study = studies.of(Window(start, end))
    if study is None:
        reported = studies.reported()
        raise Refused(
            f"no new cases are known from {start} to {end}; "
            f"the reports run from {reported.start} to {reported.end}"
        )
    key = Key(label=f"{start}/{end}")
    refresh(run, REQUESTED, {key: study}, analyse, retire=False)
    made = standing(run, REQUESTED)[key]
    if made.error or made.result_id is None:
        raise Refused(f"the spread from {start} to {end} could not be analysed: {made.error}")
    return read_report(run.connection, made.result_id)


def _windows(run: Run, studies: Studies) -> list[tuple[str, Window]]:
    if not studies.levels:
        return []
    last = studies.reported().end
    waves = [
        (f"wave {wave.number}", Window(wave.start, wave.end or last, rise_end))
        for wave, rise_end in national_waves(run.outbreak, run.options)
    ]
    return [*waves, ("recent", Window(last - timedelta(run.options.spread.recent_days - 1), last))]
