"""Write a file whole or not at all, for its owner's eyes alone."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from jobs.errors import Refused


@contextmanager
def new_file(path: Path, replace: bool) -> Iterator[BinaryIO]:
    if path.exists() and not path.is_file():
        raise Refused(f"{path} is not an ordinary file. Name the file to write.")
    if path.exists() and not replace:
        raise Refused(f"{path} exists. Choose another name, or add --replace.")
    if not path.parent.is_dir():
        raise Refused(f"{path}: its folder does not exist.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
