"""Quantiles and samples as a hubverse table, in CSV or Parquet."""

import gzip
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as parquet

from jobs.errors import Refused, WrongCall
from jobs.exports.tabular import spreadsheet_text
from models.quantiles import LEVELS
from models.series import Floats

ENDINGS = (".csv", ".csv.gz", ".parquet")

_COLUMNS = pa.schema(
    {
        "model_id": pa.string(),
        "reference_date": pa.date32(),
        "location": pa.string(),
        "target": pa.string(),
        "horizon": pa.int32(),
        "target_end_date": pa.date32(),
        "output_type": pa.string(),
        "output_type_id": pa.float64(),
        "value": pa.float64(),
    }
)


@dataclass(frozen=True)
class Submission:
    """One model's forecasts of one target, made on one day."""

    model: str
    reference_date: date
    target: str
    locations: Sequence[str]
    quantiles: Floats
    """Locations by horizons by levels, NaN where there is none. A wave's total has no horizons."""
    end_dates: Mapping[int, date] = field(default_factory=dict)
    """The last day of each horizon's period."""
    samples: Floats | None = None
    """Locations by horizons by paths. One path is one future of all locations and horizons."""


def check_name(path: Path) -> None:
    if not path.name.lower().endswith(ENDINGS):
        raise WrongCall(f"{path}: end the name with one of {', '.join(ENDINGS)}.")
    if path.is_dir() or not path.parent.is_dir():
        raise WrongCall(f"{path}: name a file in a folder that exists.")


def write(path: Path, submissions: Iterable[Submission], *, with_model: bool = True) -> None:
    """Inside a hub the folder names the model, and the file may have no `model_id` column."""
    schema = _COLUMNS if with_model else _COLUMNS.remove(0)
    _write(path, schema, (as_table(each)[schema.names] for each in submissions))


def write_table(path: Path, table: pa.Table) -> None:
    """In a hub's own columns and types. Counts are whole, so a CSV has no decimals for them."""
    _write(path, table.schema, [table.to_pandas().astype({"value": np.int64})])


def _write(path: Path, schema: pa.Schema, tables: Iterable[pd.DataFrame]) -> None:
    try:
        if path.suffix.lower() == ".parquet":
            with parquet.ParquetWriter(path, schema) as writer:
                for table in tables:
                    writer.write_table(pa.Table.from_pandas(table, schema, preserve_index=False))
        else:
            _write_csv(path, schema.names, tables)
    except OSError as error:
        raise Refused(f"Cannot write {path}: {error.strerror or error}") from None


def _write_csv(path: Path, columns: Sequence[str], tables: Iterable[pd.DataFrame]) -> None:
    is_zipped = path.suffix.lower() == ".gz"
    # Without a time in its header, the same forecasts give the same bytes.
    with gzip.GzipFile(path, "wb", 6, mtime=0) if is_zipped else path.open("wb") as file:
        file.write(",".join(columns).encode() + b"\n")
        for table in tables:
            texts = (name for name in ("location", "target") if name in table)
            safe = table.assign(
                **{n: table[n].map(spreadsheet_text, na_action="ignore") for n in texts}
            )
            file.write(safe.to_csv(header=False, index=False, lineterminator="\n").encode())


def as_table(submission: Submission) -> pd.DataFrame:
    table = _rows(submission, "quantile", LEVELS, submission.quantiles)
    if submission.samples is None:
        return table
    # As objects, so that a path's number is written without decimals beside the levels.
    numbers = np.arange(1, submission.samples.shape[-1] + 1).astype(object)
    samples = _rows(submission, "sample", numbers, submission.samples)
    return pd.concat([table.astype({"output_type_id": object}), samples], ignore_index=True)


def _rows(
    submission: Submission, output_type: str, ids: np.ndarray, values: Floats
) -> pd.DataFrame:
    horizons, ends = zip(*submission.end_dates.items() or [(None, None)], strict=True)
    location, week, level = np.indices((len(submission.locations), len(ends), len(ids)))
    table = pd.DataFrame(
        {
            "model_id": submission.model,
            "reference_date": submission.reference_date,
            "location": pd.Categorical(submission.locations)[location.ravel()],
            "target": submission.target,
            "horizon": pd.array(horizons, dtype="Int32")[week.ravel()],
            "target_end_date": np.array(ends, dtype=object)[week.ravel()],
            "output_type": output_type,
            "output_type_id": ids[level.ravel()],
            "value": values.ravel().round(),
        }
    )
    return table.dropna(subset="value").astype({"value": np.int64})
