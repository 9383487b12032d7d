"""Post events to the webhook, whose URL is a secret."""

import html
import logging
from collections.abc import Sequence

import httpx

from service.logs import without_secrets
from service.settings import Settings
from store.serving.notices import RECOVERED, Event

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10
# A wave raises hundreds of alerts at once. They go in one request, and a chat shows the first.
MOST_EVENTS = 1000
MOST_LINES = 20


def post(settings: Settings, events: Sequence[Event]) -> bool:
    """Whether the webhook took them."""
    if settings.notify.webhook is None:
        return False
    url, body = settings.notify.webhook.get_secret_value(), _body(settings, events)
    try:
        # Streamed, so that an answer that never ends is never read.
        with httpx.stream("POST", url, json=body, timeout=TIMEOUT_SECONDS) as response:
            if response.is_success:
                return True
            cause = f"it answered {response.status_code}"
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        cause = type(error).__name__  # The error's text can quote the URL.
    log.warning("The webhook did not take %d events (%s); they are kept", len(events), cause)
    return False


def _body(settings: Settings, events: Sequence[Event]) -> dict[str, object]:
    title = settings.title + (" (simulated)" if settings.simulated else "")
    entries = [
        vars(event)
        | {"noticed_at": event.noticed_at.isoformat(), "message": without_secrets(event.message)}
        for event in events
    ]
    lines = [
        ("No longer so: " if entry["state"] == RECOVERED else "") + entry["message"]
        for entry in entries[:MOST_LINES]
    ]
    if len(events) > MOST_LINES:
        lines.append(f"And {len(events) - MOST_LINES} more.")
    # Chat servers read <...> in `text` as a link or a mention.
    text = html.escape("\n".join([f"wavecast: {title}", *lines]), quote=False)
    return {"title": title, "text": text, "events": entries}
