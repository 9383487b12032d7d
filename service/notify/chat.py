"""Send events as text to a chat server or a mailbox, through Apprise."""

import logging
import os
import re
from collections.abc import Sequence

import apprise

from service.notify.message import NotTaken, lines_of
from store.serving.notices import Event

# Its messages can quote a URL or an answer. The cause is taken from them below.
logging.getLogger("apprise").propagate = False

# Room for what a service adds around the title and the text.
MARGIN = 40
_MENTION = re.compile(r"(?<!\w)@(?=\w)|<(?=\S)")


def send(url: str, title: str, events: Sequence[Event]) -> None:
    # Apprise uses requests, which knows the authorities' file by another name.
    if file := os.environ.get("SSL_CERT_FILE"):
        os.environ.setdefault("REQUESTS_CA_BUNDLE", file)
    service = apprise.Apprise.instantiate(url, asset=apprise.AppriseAsset(app_id="wavecast"))
    if service is None:
        raise NotTaken("it is no URL that Apprise knows")
    title = _without_mentions(f"wavecast: {title}"[:200])
    body = _fitted(events, service.body_maxlen - len(title) - MARGIN)
    with apprise.LogCapture(level=logging.WARNING) as said:
        if not apprise.Apprise(service).notify(body, title, body_format=apprise.NotifyFormat.TEXT):
            status = re.search(r"error=(\d{3})\b", said.getvalue())
            cause = f"answered {status[1]}" if status else "could not be reached, or refused it"
            raise NotTaken(f"{service.service_name} {cause}")


def _fitted(events: Sequence[Event], room: int) -> str:
    """As many events as fit: a server refuses a message that is too long, every time."""
    most = len(events)
    while len(body := _without_mentions("\n".join(lines_of(events, most)))) > room and most > 1:
        most = most * 3 // 4
    return body[: max(room, MARGIN)]


def _without_mentions(text: str) -> str:
    """A region named @everyone or <users/all> must call nobody."""
    return _MENTION.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)
