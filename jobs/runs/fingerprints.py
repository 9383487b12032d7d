"""Hashes that decide whether work has to be done again."""

import hashlib
import importlib.metadata
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from enum import Enum
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from store.database.code import code_version

_PLAIN = (int, float, str, type(None), date, timedelta, Enum, bytes)


def fingerprint(*values: Any) -> str:
    """The same for equal contents, in any process."""
    parts: list[bytes] = []
    _collect(values, parts)
    sizes = repr(list(map(len, parts))).encode()
    return hashlib.sha256(b"".join([sizes, *parts])).hexdigest()[:32]


@cache
def program_version() -> str:
    """The release number, and a hash of all code between the stored values and the results."""
    code = code_version("jobs.refit", "jobs.regions.rebuild", "store.ingest.current")
    return f"{importlib.metadata.version('wavecast')}+{code[:8]}"


def version_of(compute: Callable[..., Any]) -> str:
    """A hash of the code that this function, its step and the storing of its rows can reach."""
    while isinstance(compute, partial):
        compute = compute.func
    step = ".".join(compute.__module__.split(".")[:3])
    return code_version(compute.__module__, step, "store.runs.results")


def _collect(value: Any, parts: list[bytes]) -> None:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, _PLAIN):
        parts.append(value if isinstance(value, bytes) else repr(value).encode())
    elif isinstance(value, np.ndarray) and value.dtype.kind != "O":
        # NaN has many bit patterns.
        plain = np.where(np.isnan(value), np.nan, value) if value.dtype.kind == "f" else value
        parts += f"{value.dtype.str}{value.shape}".encode(), plain.tobytes()
    else:
        members = _members(value)
        parts.append(f"{type(value).__name__}[{len(members)}]".encode())
        for member in members:
            _collect(member, parts)


def _members(value: Any) -> list[Any]:
    if isinstance(value, list | tuple | range | np.ndarray):
        return list(value)
    if names := getattr(value, "__dataclass_fields__", None):
        return [getattr(value, name) for name in names]
    if isinstance(value, BaseModel):
        return list(vars(value).values())
    if isinstance(value, Mapping):
        return sorted(value.items(), key=lambda item: repr(item[0]))
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, pd.DataFrame):
        return [(name, column.to_numpy()) for name, column in value.items()]
    raise TypeError(f"{type(value).__name__} has no fingerprint")
