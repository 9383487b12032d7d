"""Write a backup to a file, whole or not at all, and restore from one."""

import os
import tempfile
from pathlib import Path

from sqlalchemy import Engine

from jobs.errors import Refused
from store.upkeep import backup


def back_up(engine: Engine, path: Path, replace: bool = False) -> backup.Manifest:
    if path.exists() and not path.is_file():
        raise Refused(f"{path} is not an ordinary file. Name the file to write.")
    if path.exists() and not replace:
        raise Refused(f"{path} exists. Choose another name, or add --replace.")
    if not path.parent.is_dir():
        raise Refused(f"{path}: its folder does not exist.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            manifest = backup.write(engine, file)
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return manifest


def restore_from(engine: Engine, path: Path, replace: bool = False) -> backup.Manifest:
    if not path.is_file():
        raise Refused(f"{path}: no such file.")
    try:
        with path.open("rb") as file:
            return backup.restore(engine, file, replace)
    except backup.BadBackup as error:
        raise Refused(f"{path}: {error}. Nothing was changed.") from None
