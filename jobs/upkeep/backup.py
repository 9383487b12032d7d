"""Write a backup to a file, whole or not at all, and restore from one."""

from pathlib import Path

from sqlalchemy import Engine

from jobs.errors import Refused
from jobs.exports.new_file import new_file
from store.upkeep import backup


def back_up(engine: Engine, path: Path, replace: bool = False) -> backup.Manifest:
    with new_file(path, replace) as file:
        return backup.write(engine, file)


def restore_from(engine: Engine, path: Path, replace: bool = False) -> backup.Manifest:
    if not path.is_file():
        raise Refused(f"{path}: no such file.")
    try:
        with path.open("rb") as file:
            return backup.restore(engine, file, replace)
    except backup.BadBackup as error:
        raise Refused(f"{path}: {error}. Nothing was changed.") from None
