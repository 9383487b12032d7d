"""Make the service's own troubles known, even those that keep it from writing."""

from contextlib import suppress

from service.home import Home
from service.logs import without_secrets
from store.database.outages import OUTAGES
from store.serving import troubles


def report_trouble(home: Home, key: str, message: str | None) -> None:
    """`key` is the problem's kind, a colon and a name. None ends the problem."""
    others = {name: each for name, each in home.troubles.items() if name != key}
    # Replaced and not changed, since other threads read it.
    home.troubles = others | ({key: without_secrets(message)} if message else {})
    with suppress(*OUTAGES), home.unmigrated_engine.begin() as connection:
        troubles.write(connection, key, home.troubles.get(key))
