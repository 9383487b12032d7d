"""Where events go. A destination's URL is a secret, so messages name it by its setting."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from service.notify import webhook
from service.notify.message import NotTaken, title_of
from service.settings import Settings
from store.serving.notices import Event

# The webhooks of Google Chat, Discord and Teams refuse any body but their own.
_CHAT_HOSTS = re.compile(
    r"chat\.googleapis\.com|discord(app)?\.com|.+\.logic\.azure\.\w+|.+\.powerplatform\.com"
)


@dataclass(frozen=True)
class Destination:
    name: str
    url: str = field(repr=False)
    takes_json: bool
    title: str

    @property
    def key(self) -> str:
        """The same wherever it stands in the settings."""
        return hashlib.sha256(self.url.encode()).hexdigest()[:8]

    def send(self, events: Sequence[Event]) -> None:
        """Whatever goes wrong is raised as NotTaken."""
        try:
            if self.takes_json:
                webhook.post(self.url, self.title, events)
            else:
                from service.notify import chat  # Apprise is slow to import.

                chat.send(self.url, self.title, events)
        except NotTaken:
            raise
        except Exception as error:
            raise NotTaken(type(error).__name__) from None  # The text can quote the URL.


def destinations(settings: Settings) -> list[Destination]:
    options, title, found = settings.notify, title_of(settings), []
    if options.webhook:
        url = options.webhook.get_secret_value()
        found.append(Destination("notify.webhook", url, _takes_json(url), title))
    urls = options.urls.get_secret_value().split() if options.urls else []
    return found + [
        Destination(f"URL {number} of notify.urls", url, False, title)
        for number, url in enumerate(urls, 1)
    ]


def _takes_json(url: str) -> bool:
    parts = urlsplit(url)
    # Discord also offers Slack's form, which is this one.
    return not _CHAT_HOSTS.fullmatch(parts.hostname or "") or parts.path.endswith("/slack")
