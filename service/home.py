"""A home: one outbreak's folder, settings and database."""

import logging
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Engine

from jobs.errors import WrongCall
from jobs.options.sources import Source
from service.settings import Settings, load_settings
from store.database import locks, reader, schema
from store.database.engine import open_engine
from store.database.urls import parse_url
from store.embedded.server import EmbeddedServer

log = logging.getLogger(__name__)


@dataclass
class Home:
    """Connects on first use. Close it, or use it in a `with` statement."""

    folder: Path
    settings: Settings
    troubles: dict[str, str] = field(default_factory=dict)
    """What this process has met and could not record in the database, by key."""
    _engines: list[Engine] = field(default_factory=list)

    @cached_property
    def server(self) -> EmbeddedServer | None:
        """None where the database is an outside one."""
        return None if self.settings.database_url else EmbeddedServer(self.folder / ".wavecast")

    @cached_property
    def unmigrated_engine(self) -> Engine:
        if self.server is not None:
            return self._open(self.server.start())
        assert self.settings.database_url is not None
        return self._open(parse_url(self.settings.database_url.get_secret_value()))

    @cached_property
    def engine(self) -> Engine:
        """The owner's connections, to a database that is running and up to date."""
        engine = self.unmigrated_engine
        if schema.ensure_current(engine) or self.settings.reader_password:
            self.provide_reader()
        return engine

    def provide_reader(self) -> None:
        """Runs need no reader, so a refusal stops nothing. A role with a URL keeps its password."""
        secret, url = self.settings.reader_password, self.settings.reader_url
        password = secret.get_secret_value() if secret else None
        if url and not (password and parse_url(url.get_secret_value()).password == password):
            return
        try:
            reader.provide(self.unmigrated_engine, password)
        except reader.NoRole as problem:
            log.warning("%s", problem)

    @cached_property
    def reader_url(self) -> URL:
        engine = self.engine
        if self.settings.reader_url:
            return parse_url(self.settings.reader_url.get_secret_value())
        return reader.url(engine)

    @cached_property
    def reader_engine(self) -> Engine:
        return self._open(self.reader_url)

    def sources(self) -> list[Source]:
        """The configured sources, with absolute paths.

        Their defaults count as stated, so that taking `archive = true` out undoes it.
        """
        return [located(Source(**dict(each)), self.folder) for each in self.settings.sources]

    def close(self) -> None:
        for engine in self._engines:
            engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def _open(self, url: URL) -> Engine:
        engine = open_engine(url, self.server)
        locks.set_patience(engine, self.settings.schedule.wait_seconds)
        self._engines.append(engine)
        return engine


def located(source: Source, folder: Path) -> Source:
    if source.is_url:
        return source
    path = (folder / Path(source.location).expanduser()).resolve()
    return source.model_copy(update={"location": str(path)})


def home_folder(given: Path | None) -> Path:
    folder = (given or Path(os.environ.get("WAVECAST_HOME") or ".")).expanduser().absolute()
    if folder.is_file():
        raise WrongCall(f"{folder} is a file. The home is the folder that holds wavecast.toml.")
    return folder


def open_home(given: Path | None) -> Home:
    folder = home_folder(given)
    return Home(folder, load_settings(folder))
