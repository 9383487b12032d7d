"""Post events as JSON."""

import html
from collections.abc import Sequence

from jobs.network import BadEnvironment, open_client
from service.logs import without_secrets
from service.notify.message import NotTaken, lines_of
from store.serving.notices import Event

TIMEOUT_SECONDS = 10
# A wave raises hundreds of alerts at once. They go in one request, and a chat shows the first.
MOST_LINES = 20


def post(url: str, title: str, events: Sequence[Event]) -> None:
    body = _body(title, events)
    try:
        # Streamed, so that an answer that never ends is never read.
        with (
            open_client() as client,
            client.stream("POST", url, json=body, timeout=TIMEOUT_SECONDS) as response,
        ):
            if not response.is_success:
                raise NotTaken(f"it answered {response.status_code}")
    except BadEnvironment as error:
        raise NotTaken(str(error)) from None


def _body(title: str, events: Sequence[Event]) -> dict[str, object]:
    entries = [
        vars(event)
        | {"noticed_at": event.noticed_at.isoformat(), "message": without_secrets(event.message)}
        for event in events
    ]
    # Chat servers read <...> in `text` as a link or a mention.
    lines = [f"wavecast: {title}", *lines_of(events, MOST_LINES)]
    return {"title": title, "text": html.escape("\n".join(lines), quote=False), "events": entries}
