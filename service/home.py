"""A home: one outbreak's folder, settings and database."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Engine

from jobs.errors import WrongCall
from jobs.options.sources import Source
from service.settings import Settings, load_settings
from store.database import reader, schema
from store.database.engine import open_engine, parse_url
from store.embedded.server import EmbeddedServer


@dataclass
class Home:
    """Connects on first use. Close it, or use it in a `with` statement."""

    folder: Path
    settings: Settings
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
        schema.ensure_current(engine)
        if self.settings.reader_password:
            with engine.begin() as connection:
                reader.set_password(connection, self.settings.reader_password.get_secret_value())
        return engine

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
        self._engines.append(open_engine(url, self.server))
        return self._engines[-1]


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
