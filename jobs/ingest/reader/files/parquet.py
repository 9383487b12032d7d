"""Parquet files, a batch of rows at a time."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from jobs.errors import Refused
from jobs.ingest.reader.files import limits
from jobs.ingest.reader.files.archives import Member
from jobs.ingest.reader.files.sheet import Block, Provenance, Row, Sheet, cell_text

BATCH_CELLS = 250_000


def read_parquet(member: Member) -> Sheet:
    return Sheet(Provenance(member.name, unit="row"), _rows(member))


def _rows(member: Member) -> Iterator[Row | Block]:
    try:
        with member.seekable() as stream, pq.ParquetFile(stream) as file:
            names = file.schema_arrow.names
            limits.check_columns(member.name, len(names))
            limits.check_cells(member.name, file.metadata.num_rows * len(names))
            yield 0, names
            line = 1
            for batch in file.iter_batches(BATCH_CELLS // max(len(names), 1), use_threads=False):
                lines = np.arange(line, line + len(batch), dtype=np.int32)
                yield Block(lines, [_texts(column) for column in batch.columns])
                line += len(batch)
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise Refused(
            f"{member.name}: the Parquet file is cut short or damaged ({error}). "
            "Fetch or write it again."
        ) from error


def _texts(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        return pa.repeat("", len(column))
    if pa.types.is_binary(column.type):
        column = column.cast(pa.string())
    encoded = column.dictionary_encode()
    words = pa.array(map(cell_text, encoded.dictionary.to_pylist()), pa.string())
    return words.take(encoded.indices).fill_null("")
