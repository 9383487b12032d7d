"""Events as people read them, and the error of a destination that does not take them."""

from collections.abc import Sequence

from service.logs import without_secrets
from service.settings import Settings
from store.serving.notices import RECOVERED, Event


class NotTaken(Exception):
    """The text says why, and holds no part of the destination's URL."""


def title_of(settings: Settings) -> str:
    return settings.title + (" (simulated)" if settings.simulated else "")


def lines_of(events: Sequence[Event], most: int) -> list[str]:
    lines = [
        ("No longer so: " if event.state == RECOVERED else "") + without_secrets(event.message)
        for event in events[:most]
    ]
    return [*lines, f"And {len(events) - most} more."] if len(events) > most else lines
