"""The files inside a file: gzip, bzip2, xz and zip, told apart by their first bytes."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from jobs.errors import Refused
from jobs.ingest.reader.files import limits

BLOCK_BYTES = 1 << 20
DEEPEST_NESTING = 3
COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


@dataclass(frozen=True)
class Member:
    """Bytes that can be opened any number of times."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    packed_bytes: int
    """What it takes up in the outermost file."""

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def blocks(self) -> Iterator[bytes]:
        size = 0
        with self.open() as stream:
            while block := stream.read(BLOCK_BYTES):
                size += len(block)
                limits.check_unpacked(self.name, size, self.packed_bytes)
                yield block

    @contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """For kinds that are read from their end, which a packed stream does very slowly."""
        with self.open() as stream:
            yield stream if isinstance(stream, io.BufferedReader) else self.in_memory()

    def in_memory(self) -> io.BytesIO:
        content = io.BytesIO()
        for block in self.blocks():
            content.write(block)
            limits.check_size(self.name, content.tell(), limits.IN_MEMORY_BYTES)
        content.seek(0)
        return content


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise Refused(
            f"{name}: the archive is cut short or damaged ({error}). Fetch or pack it again."
        ) from error
    except OSError as error:
        raise Refused(f"{name}: cannot be read: {error.strerror or error}.") from error


def members(path: Path, name: str) -> Iterator[Member]:
    """The file itself or, where it is packed, each file in it."""
    size = path.stat().st_size
    limits.check_size(name, size, limits.FILE_BYTES)
    return _unpack(Member(name, lambda: path.open("rb"), size), depth=0)


def _unpack(member: Member, depth: int) -> Iterator[Member]:
    if depth > DEEPEST_NESTING:
        raise Refused(f"{member.name}: is packed more than {DEEPEST_NESTING} times. Unpack it.")
    start = member.start(16)
    for signature, decompress in COMPRESSIONS.items():
        if re.match(signature, start):
            opener = partial(_decompressed, member, decompress)
            yield from _unpack(Member(member.name, opener, member.packed_bytes), depth + 1)
            return
    if start.startswith(ZIP_STARTS):
        yield from _unzip(member, depth)
    else:
        yield member


@contextmanager
def _decompressed(member: Member, decompress: Callable[[IO[bytes]], Any]) -> Iterator[IO[bytes]]:
    with member.open() as packed, decompress(packed) as stream:
        yield stream


def _unzip(member: Member, depth: int) -> Iterator[Member]:
    with member.seekable() as stream:
        try:
            archive = zipfile.ZipFile(stream)
        except (NotImplementedError, ValueError) as error:
            raise zipfile.BadZipFile(error) from error
        entries = archive.infolist()
        unpacked = sum(entry.file_size for entry in entries)
        limits.check_unpacked(member.name, unpacked, member.packed_bytes)
        if len(entries) > limits.MEMBERS:
            raise Refused(
                f"{member.name}: holds more than the limit of {limits.MEMBERS:,} files. Split it."
            )
        if WORKBOOK_PARTS.intersection(archive.namelist()):
            limits.check_size(member.name, unpacked, limits.IN_MEMORY_BYTES, "the workbook")
            yield member
            return
        for entry in sorted(filter(_is_content, entries), key=lambda entry: entry.filename):
            name = f"{member.name}/{entry.filename}"
            packed = min(entry.compress_size, member.packed_bytes)
            opener = partial(open_entry, archive, entry, name)
            yield from _unpack(Member(name, opener, packed), depth + 1)


def _is_content(entry: zipfile.ZipInfo) -> bool:
    """Not a folder, nor one of the side files that macOS and Office leave."""
    parts = PurePosixPath(entry.filename).parts
    is_side_file = not parts or "__MACOSX" in parts or parts[-1].startswith((".", "~$"))
    return not (is_side_file or entry.is_dir())


def open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> IO[bytes]:
    try:
        return archive.open(entry)
    except (RuntimeError, ValueError) as error:
        raise Refused(
            f"{name}: has a password or is packed by an unusual method. Unpack it and load that."
        ) from error
