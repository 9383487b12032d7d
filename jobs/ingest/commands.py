"""A source as a command that can be pasted, or as an entry of wavecast.toml."""

import json
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from jobs.errors import Refused
from jobs.ingest.arrivals import shown_location
from jobs.ingest.reader.questions import Question
from jobs.options.sources import Source

_home: ContextVar[Path | None] = ContextVar("home", default=None)


@contextmanager
def naming_home(home: Path | None) -> Iterator[None]:
    """Suggested commands name the home that this one did."""
    token = _home.set(home)
    try:
        yield
    finally:
        _home.reset(token)


def with_commands(refusal: Refused, source: Source) -> str:
    """The refusal, and below it a command for each of its answers."""
    lines = [str(refusal)]
    for answer in refusal.answers if isinstance(refusal, Question) else ():
        lines += [f"  # {answer.meaning}", f"  {ingest_command(answer.given(source))}"]
    return "\n".join(lines)


def ingest_command(source: Source) -> str:
    words = ["wavecast", "ingest", shown_location(source)]
    settings = source.model_dump(exclude_defaults=True, exclude={"location", "late_after_days"})
    for name, value in settings.items():
        flag = "--source" if name == "name" else f"--{name.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif isinstance(value, dict):
            pairs = (f"{key}={each}" for key, given in value.items() for each in _listed(given))
            words += [word for pair in pairs for word in (flag, pair)]
        else:
            words += [word for each in _listed(value) for word in (flag, str(each))]
    home = _home.get()
    return shlex.join([*words, *(["--home", str(home)] if home else [])])


def settings_entry(source: Source) -> str:
    """Without the day of release, which is one file's and not the source's."""
    settings = source.model_dump(exclude_defaults=True, exclude={"location", "released"})
    settings = {"location": shown_location(source)} | settings
    return "\n".join(["[[sources]]", *(f"{key} = {_toml(v)}" for key, v in settings.items())])


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _toml(value: Any) -> str:
    """JSON's strings, numbers, lists and truth values are TOML's too."""
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _toml(key) for key in value)
    pairs = (f"{key} = {_toml(each)}" for key, each in zip(keys, value.values(), strict=True))
    return f"{{ {', '.join(pairs)} }}"
