"""Try the webhook, chats and mailboxes."""

from datetime import UTC, datetime

import typer

from jobs.errors import WrongCall
from service.cli.arguments import HomeOption, enter_home


def notify(home: HomeOption = None) -> None:
    """Send a test message to each destination in [notify]. Exit 1 if any does not take it."""
    from service.notify.destinations import destinations
    from service.notify.message import NotTaken
    from store.serving.notices import RAISED, Event

    found, failures = destinations(enter_home(home).settings), 0
    if not found:
        raise WrongCall("Set WAVECAST_NOTIFY__WEBHOOK or WAVECAST_NOTIFY__URLS first.")
    message = "This is a test. Problems and alerts will arrive here."
    for destination in found:
        try:
            destination.send([Event(None, datetime.now(UTC), RAISED, "test", "test", message)])
            print(f"{destination.name}: sent.")
        except NotTaken as cause:
            print(f"{destination.name}: not sent; {cause}.")
            failures += 1
    if failures:
        raise typer.Exit(1)


COMMANDS = {"notify": notify}
