"""The wave outlook's accuracy, replayed from the database as the backtest does it.

First on the 42 published waves, pinned, at set moments of each. Then on detected waves at evenly
spaced origins, which know nothing of where the peak is.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

import pandas as pd
from sqlalchemy import Connection

from benchmarks.harness import EUROPE, INDIA, report, scratch_home, wavecast
from jobs.options import Options
from jobs.outbreak.outbreak import Outbreak
from jobs.outbreak.snapshot import Region, load_snapshot
from jobs.steps.outlook import WaveOutlook, final_wave, forecast_anew, project_open_wave
from models.quantiles import MEDIAN, position
from models.waves import Wave, find_peak

LOW, HIGH = position(0.05), position(0.95)
ERROR_TARGETS = {"the peak": 0.22, "peak + 14": 0.15}
DETECTED = {
    "India's states": ([INDIA / "states.csv", INDIA / "regions.csv"], date(2020, 5, 2), 14),
    "India's districts": (
        [INDIA / "districts.csv.gz", INDIA / "regions.csv"],
        date(2020, 6, 6),
        42,
    ),
    "Europe as released": (
        [EUROPE / "case_releases.csv.gz", EUROPE / "regions.csv"],
        date(2021, 3, 6),
        14,
    ),
}


def outbreak_on(connection: Connection, day: date | None) -> Outbreak:
    return Outbreak(load_snapshot(connection, day), Options())


def moments(wave: Wave) -> dict[str, date]:
    return {
        "day 40": wave.start + timedelta(days=39),
        "peak - 14": wave.peak - timedelta(days=14),
        "the peak": wave.peak,
        "peak + 14": wave.peak + timedelta(days=14),
    }


def score(latest: Outbreak, projected: WaveOutlook, truth: Wave) -> dict[str, float]:
    outlook = projected.outlook
    assert truth.end is not None
    _, height = find_peak(latest.repaired(projected.region_id).new, truth.start, truth.end)
    return {
        "error": abs(outlook.total[MEDIAN] - truth.cases) / max(truth.cases, 1),
        "width": outlook.total[HIGH] / max(outlook.total[LOW], 1),
        "held": outlook.total[LOW] <= truth.cases <= outlook.total[HIGH],
        "overcounted": truth.cases < projected.wave.cases,
        "date_held": outlook.peak_dates[LOW] <= truth.peak <= outlook.peak_dates[HIGH],
        "end_held": outlook.end_dates[LOW] <= truth.end <= outlook.end_dates[HIGH],
        "height_held": outlook.peak_height[LOW] <= height <= outlook.peak_height[HIGH],
    }


def published_scores(connection: Connection) -> Iterator[dict[str, object]]:
    latest = outbreak_on(connection, None)
    wanted: dict[date, list[tuple[str, Region, Wave]]] = defaultdict(list)
    for region_id in latest.snapshot.pins:
        for wave in (wave for wave in latest.waves(region_id) if wave.is_pinned):
            for moment, day in moments(wave).items():
                wanted[day].append((moment, latest.snapshot.regions[region_id], wave))
    for day, cases in wanted.items():
        outbreak = outbreak_on(connection, day)
        weeks_ahead = forecast_anew(outbreak)
        for moment, region, wave in cases:
            projected = project_open_wave(outbreak, region, weeks_ahead)
            assert projected and final_wave(latest, projected) == wave
            yield {"moment": moment, **score(latest, projected, wave)}


def detected_scores(connection: Connection, first: date, every: int) -> Iterator[dict[str, float]]:
    latest = outbreak_on(connection, None)
    last = max(latest.cases(region.id).reported.end for region in latest.snapshot.with_cases())
    for day in pd.date_range(first, last, freq=f"{every}D").date:
        outbreak = outbreak_on(connection, day)
        weeks_ahead = forecast_anew(outbreak)
        for region in outbreak.snapshot.with_cases():
            projected = project_open_wave(outbreak, region, weeks_ahead)
            if projected and (truth := final_wave(latest, projected)):
                yield score(latest, projected, truth)


def report_scores(name: str, scores: pd.DataFrame, *, has_targets: bool) -> None:
    error, width, held = scores.error.median(), scores.width.median(), scores.held.mean()
    goal = ERROR_TARGETS.get(name)
    print(f"{name}, {len(scores):,} outlooks")
    report("  median error", f"{error:.1%}", f"{goal:.0%}" if goal else "", error <= (goal or 0))
    report("  90% interval holds the total", f"{held:.0%}", "75%" * has_targets, held >= 0.75)
    report("  median ratio of its ends", f"{width:.1f}", "4" * (name == "the peak"), width <= 4)
    report("  the wave ended below its cases so far", f"{scores.overcounted.mean():.0%}")
    report("  90% interval holds the peak's date", f"{scores.date_held.mean():.0%}")
    report("  90% interval holds the peak's height", f"{scores.height_held.mean():.0%}")
    report("  90% interval holds the wave's end", f"{scores.end_held.mean():.0%}")


def main() -> None:
    logging.disable(logging.WARNING)  # every replay of India cuts its one release by date
    with scratch_home() as home:
        files = [INDIA / name for name in ("states.csv", "regions.csv", "published_waves.csv")]
        wavecast(home, "ingest", *files)
        with home.engine.connect() as connection:
            scores = pd.DataFrame(published_scores(connection))
        for moment, rows in scores.groupby("moment", sort=False):
            report_scores(str(moment), rows, has_targets=True)
    for name, (files, first, every) in DETECTED.items():
        with scratch_home() as home:
            wavecast(home, "ingest", *files)
            with home.engine.connect() as connection:
                scores = pd.DataFrame(detected_scores(connection, first, every))
        report_scores(name, scores, has_targets=False)


if __name__ == "__main__":
    main()
