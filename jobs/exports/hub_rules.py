"""Fit a submission to a hub's tasks.json, and refuse one that the hub would."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from jobs.errors import Refused
from jobs.exports.hub_config import HubConfig, ModelTask, Round
from jobs.outbreak.snapshot import Region
from models.periods import Period
from models.quantiles import LEVELS

log = logging.getLogger(__name__)

LISTED = 6
_END_COLUMNS = ("target_end_date", "target_date")


@dataclass(frozen=True)
class HubRules:
    """What one round asks of one target."""

    config: HubConfig
    round: Round
    reference_date: date
    task: ModelTask
    target: str

    @property
    def round_id(self) -> str:
        return (
            str(self.reference_date) if self.round.round_id_from_variable else self.round.round_id
        )

    def locations(self, regions: Sequence[Region]) -> list[str | None]:
        """The hub's name for each region, or None. A spreadsheet turns the code 01 into 1."""
        if "location" not in self.task.task_ids:
            return [each.label for each in regions]
        known = {_plain(str(each)): str(each) for each in self.task.allowed("location").values}
        found = [
            next((known[_plain(n)] for n in names if n and _plain(n) in known), None)
            for names in ((each.code, each.label, each.name) for each in regions)
        ]
        uses = Counter(found)
        names = [name if uses[name] == 1 else None for name in found]
        lost = [each.label for each, name in zip(regions, names, strict=True) if name is None]
        if len(lost) == len(regions):
            raise Refused(
                f"No region is one of the hub's locations ({_listed(known.values())}). Load a "
                "table with the columns region and code, and run again."
            )
        if lost:
            log.warning("Left out, as no location of the hub is theirs alone: %s", _listed(lost))
        return names

    def conform(self, table: pd.DataFrame) -> pa.Table:
        """From the usual table to the hub's horizons, levels, columns and types."""
        if horizons := self.task.allowed("horizon").values:
            wanted = table["horizon"].astype(str).isin(map(str, horizons))
            if not wanted.any():
                raise Refused(
                    f"The round of {self.reference_date} takes the horizons {_listed(horizons)}, "
                    f"and the forecast has {_listed(table['horizon'].unique())}. Load newer data."
                )
            table = table[wanted]
        levels = [float(each) for each in self.task.output_type["quantile"].ids.values]
        table = table[table["output_type_id"].isin(levels) | (table["output_type"] == "sample")]
        columns = self._task_columns(table)
        if problems := list(self._problems(columns, table)):
            raise Refused("\n  ".join(["The hub would refuse this submission:", *problems]))
        # Parquet is typed, and a hub's columns have one type over all its rounds and targets.
        kinds, declared = list(self.config.output_types()), self.config.output_type_id_datatype
        is_text = declared == "character" or any(each.has_text_ids for each in kinds)
        is_whole = all(each.value.type == "integer" for each in kinds)
        return pa.table(
            {
                **columns,
                "output_type": pa.array(table["output_type"], pa.string()),
                "output_type_id": table["output_type_id"].map(str if is_text else float).tolist(),
                "value": pa.array(table["value"]).cast(pa.int32() if is_whole else pa.float64()),
            }
        )

    def _task_columns(self, table: pd.DataFrame) -> dict[str, pa.Array]:
        ours = {name: name for name in ("location", "target", "horizon")}
        ours |= dict.fromkeys(_END_COLUMNS, "target_end_date")
        ours[self.round.date_column] = "reference_date"
        columns = {}
        for name in dict.fromkeys(n for each in self.round.model_tasks for n in each.task_ids):
            allowed = self.task.allowed(name).values
            if name in ours and allowed:
                values = table[ours[name]].tolist()
                columns[name] = pa.array(values, pa.int32() if name == "horizon" else None)
            elif len(allowed) <= 1:
                columns[name] = pa.array((allowed or [None]) * len(table))
            else:
                raise Refused(
                    f'The hub splits its forecasts by "{name}" ({_listed(allowed)}), '
                    "which wavecast's are not."
                )
        return columns

    def _problems(self, columns: Mapping[str, pa.Array], table: pd.DataFrame) -> Iterator[str]:
        given = pd.DataFrame({name: map(str, each.to_pylist()) for name, each in columns.items()})
        if given.assign(level=table["output_type_id"].to_numpy()).duplicated().any():
            yield f"its columns ({_listed(columns)}) do not tell the regions and horizons apart"
        for name, allowed in self.task.task_ids.items():
            if allowed.values and (wrong := set(given[name]) - set(map(str, allowed.values))):
                yield f"{name} may not be {_listed(sorted(wrong))}"
            required = set(map(str, allowed.required or ()))
            # A required horizon is required of every location.
            parts = given.groupby("location") if name == "horizon" and "location" in given else ()
            have = [set(part[name]) for _, part in parts] or [set(given[name])]
            if name != self.round.date_column and (lacking := required - set.intersection(*have)):
                advice = "; see forecast.weeks and forecast.months" if name == "horizon" else ""
                yield f"it requires {name} {_listed(sorted(lacking))}, without a forecast{advice}"
        quantile = self.task.output_type["quantile"]
        if levels := [each for each in quantile.ids.required or () if float(each) not in LEVELS]:
            yield f"it requires the quantiles {_listed(levels)}, which wavecast does not store"
        low, high = quantile.value.minimum, quantile.value.maximum
        low, high = -np.inf if low is None else low, np.inf if high is None else high
        if not table["value"].between(low, high).all():
            yield f"values of {self.target} lie from {low:g} to {high:g}, and these are counts"
        paths = table.loc[table["output_type"] == "sample", "output_type_id"].nunique()
        yield from self._sample_problems(paths)
        for task in self.round.model_tasks:
            needed = [name for name, each in task.output_type.items() if each.is_needed]
            if task is self.task and (others := sorted(set(needed) - {"quantile", "sample"})):
                yield f"it requires the output type {_listed(others)} beside quantiles"
            elif task is not self.task and needed and task.allowed("target").required:
                yield f"it requires the target {_listed(task.targets)} in the same file"

    def _sample_problems(self, paths: int) -> Iterator[str]:
        sample = self.task.output_type.get("sample")
        if sample is None:
            if paths:
                yield f"it takes no samples of {self.target}; leave out --samples"
        elif paths or sample.is_needed:
            least = sample.output_type_id_params.get("min_samples_per_task", 1)
            most = sample.output_type_id_params.get("max_samples_per_task", max(paths, least))
            if not least <= paths <= most:
                yield f"it takes from {least} to {most} samples; give --samples {least}"


def find_rules(
    config: HubConfig, period: Period, last_day: date, day: date | None, target: str | None
) -> HubRules:
    """Unless told, take the first round still open after the data, and its one target of counts."""
    rounds = config.by_date()
    still_open = sorted(d for d in rounds if d >= last_day and rounds[d].closes(d) >= last_day)
    if day is None:
        if not still_open or still_open[0] > period.end(last_day, 2):
            raise Refused(
                f"The hub has no round just after the data, which end on {last_day}. Its nearest "
                f"are {_nearest(rounds, last_day)}. Load newer data, or get a newer tasks.json."
            )
        day = still_open[0]
    elif day not in rounds:
        raise Refused(f"The hub has no round on {day}. Its nearest are {_nearest(rounds, day)}.")
    elif day >= last_day and day not in still_open:
        log.warning(
            "The round of %s closed on %s, before the data end", day, rounds[day].closes(day)
        )
    tasks = {
        name: task
        for task in rounds[day].model_tasks
        if _takes(task, period)
        for name in task.targets
    }
    if target is None:
        # A bounded value is a share or a rate.
        counts = [n for n, t in tasks.items() if t.output_type["quantile"].value.maximum is None]
        if len(counts) == 1:
            target = counts[0]
    if target is None or target not in tasks:
        problem = f'"{target}" does not fit' if target else "Name a target with --hub-target"
        raise Refused(
            f"{problem}. The hub's targets that take quantiles by {period} are: "
            f"{', '.join(tasks) or 'none'}."
        )
    return HubRules(config, rounds[day], day, tasks[target], target)


def _takes(task: ModelTask, period: Period) -> bool:
    has_steps = any(task.allowed(name).values for name in ("horizon", *_END_COLUMNS))
    units = {each.get("time_unit") or period for each in task.target_metadata} or {period}
    return "quantile" in task.output_type and has_steps and period in units


def _plain(name: str) -> str:
    return name.casefold().lstrip("0")


def _nearest(days: Iterable[date], day: date) -> str:
    return " and ".join(map(str, sorted(sorted(days, key=lambda each: abs(each - day))[:2])))


def _listed(values: Iterable[object]) -> str:
    texts = [str(each) for each in values]
    more = f" and {len(texts) - LISTED} more" if len(texts) > LISTED else ""
    return ", ".join(texts[:LISTED]) + more
