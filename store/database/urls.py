"""Database URLs, read and written as libpq does, so that one URL serves wavecast and psql."""

import re
from contextlib import suppress
from urllib.parse import quote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from store.errors import DatabaseProblem

DEFAULT_PORT = "5432"


def parse_url(url: str) -> URL:
    """SQLAlchemy's forms are taken too, such as a driver's name or a bare / in the password."""
    if re.match(r"postgres(ql)?(\+\w+)?://", url):
        for parse in (_as_libpq, make_url):
            with suppress(psycopg.ProgrammingError, ArgumentError, ValueError):
                parsed = parse(url)
                # A bare @ in a password moves part of it into the host, which errors would print.
                if "@" not in f"{parsed.host}{parsed.database}":
                    return parsed.set(drivername="postgresql")
    raise DatabaseProblem(
        "The database URL must look like postgresql://user:password@host:5432/name, "
        "with special characters in the password percent-encoded."
    )


def _as_libpq(url: str) -> URL:
    parts = {name: str(value) for name, value in conninfo_to_dict(url).items()}
    hosts, ports = parts.pop("host", "").split(","), parts.pop("port", "").split(",")
    numbers = [int(port) if port else None for port in ports]
    if any(re.search(r"@|^[^/:]*:\d+$", host) for host in hosts):
        raise ValueError("not a host")
    if "options" in parts:  # URL encoders write a space as +, which libpq leaves as it is.
        parts["options"] = re.sub(r"\+(?=-)|(?<=-c)\+", " ", parts["options"])
    user, password, name = (parts.pop(key, None) for key in ("user", "password", "dbname"))
    if len(hosts) == 1 and not hosts[0].startswith("/"):
        return URL.create("postgresql", user, password, hosts[0] or None, numbers[0], name, parts)
    parts["host"] = ",".join(hosts)
    if any(ports):
        ports = ports * len(hosts) if len(ports) == 1 else ports
        if len(ports) != len(hosts):
            raise DatabaseProblem("The database URL must give one port, or one for each host.")
        parts["port"] = ",".join(port or DEFAULT_PORT for port in ports)
    elif len(hosts) > 1:
        parts["port"] = "," * (len(hosts) - 1)
    return URL.create("postgresql", user, password, database=name, query=parts)


def url_text(url: URL) -> str:
    """With its password, as psql takes it."""
    login = quote(url.username or "", safe="")
    if url.password is not None:
        login += f":{quote(str(url.password), safe='')}"
    address = URL.create("postgresql", host=url.host, port=url.port).render_as_string()
    query = urlencode(url.query, doseq=True, quote_via=quote)
    return (
        address.replace("://", f"://{login}@" if login else "://")
        + f"/{quote(url.database or '', safe='')}"
        + (query and f"?{query}")
    )


def hosts_of(url: URL) -> str:
    return str(url.query.get("host") or f"{url.host or 'localhost'}:{url.port or DEFAULT_PORT}")


def place_of(url: URL) -> str:
    """For messages: without the password, or any parameter that might be a secret."""
    return f"postgresql://{url.username or ''}@{hosts_of(url)}/{url.database or ''}"
