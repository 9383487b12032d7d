"""Chat servers are stood in for by a local site, and mail goes to a local SMTP server."""

import json
from datetime import UTC, datetime

import pytest
from aiosmtpd.controller import Controller
from requests.adapters import HTTPAdapter

from benchmarks.local_site import local_site
from service.notify import webhook
from service.notify.destinations import destinations
from service.settings import Settings
from store.serving.notices import RAISED, Event
from tests.conftest import invoke
from tests.support.operations import LOOPBACK, free_port, without_proxies

DISCORD = "https://discord.com/api/webhooks/123456789/s3cret"
GOOGLE_CHAT = "https://chat.googleapis.com/v1/spaces/AAA/messages?key=k&token=s3cret"
TEAMS = "https://a.b.environment.api.powerplatform.com/powerautomate/automations/direct/workflows"
TEAMS += "/abc123/triggers/manual/paths/invoke?api-version=1&sp=%2Frun&sv=1.0&sig=s3cret"
EVENTS = [
    Event(n, datetime.now(UTC), RAISED, f"alert:{n}", "alert", f"Wave {n} in @everyone <users/all>")
    for n in range(500)
]


@pytest.fixture
def site(monkeypatch, tmp_path):
    """Whatever its address, a request to a chat server goes here and nowhere else."""
    without_proxies(monkeypatch)
    monkeypatch.setenv("WAVECAST_HOME", str(tmp_path))
    send, post = HTTPAdapter.send, webhook.post
    with local_site() as site:

        def redirected(adapter, request, **options):
            request.url = site.url + request.path_url
            return send(adapter, request, **options)

        monkeypatch.setattr(HTTPAdapter, "send", redirected)
        monkeypatch.setattr(webhook, "post", lambda _url, *message: post(site.url, *message))
        yield site


def card_text(body):
    (attachment,) = body["attachments"]
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    return "\n".join(block.get("text", "") for block in attachment["content"]["body"])


@pytest.mark.parametrize(
    ("url", "text_of", "limit"),
    [
        (DISCORD, lambda body: body["content"], 2000),
        (GOOGLE_CHAT, lambda body: body["text"], 4096),
        (TEAMS, card_text, 28_000),
    ],
    ids=["discord", "google-chat", "teams"],
)
def test_a_chat_server_gets_its_own_body_within_its_limit(site, url, text_of, limit):
    (destination,) = destinations(Settings(notify={"webhook": url}))
    destination.send(EVENTS)
    (body,) = site.posts
    text = text_of(body)
    assert "events" not in body
    assert "Wave 0 in" in text and " more" in text and len(text) <= limit
    assert "@everyone" not in json.dumps(body) and "<users" not in json.dumps(body)


def test_the_test_message_reaches_a_webhook_and_a_mailbox(site, monkeypatch):
    letters = []

    class Mailbox:
        async def handle_DATA(self, _server, _session, envelope):
            letters.append(envelope)
            return "250 OK"

    server = Controller(
        Mailbox(), LOOPBACK, free_port(), server_hostname="localhost", ready_timeout=60
    )
    mail = f"mailto://{LOOPBACK}:{server.port}?from=wavecast@example.org&to=desk@example.org"
    monkeypatch.setenv("WAVECAST_NOTIFY__URLS", mail)
    monkeypatch.setenv("WAVECAST_NOTIFY__WEBHOOK", site.url)
    server.start()
    try:
        assert invoke("notify").exit_code == 0
    finally:
        server.stop()
    assert site.events() == [("raised", "test")]
    assert letters[0].rcpt_tos == ["desk@example.org"]
    assert b"Subject: wavecast: Outbreak" in letters[0].content


def test_a_refusal_is_reported_without_the_url(site, monkeypatch):
    assert invoke("notify").exit_code == 2
    site.takes_posts = False
    monkeypatch.setenv("WAVECAST_NOTIFY__URLS", f"{DISCORD} nonsense://s3cret")
    done = invoke("notify")
    assert done.exit_code == 1
    assert done.stdout.splitlines() == [
        "URL 1 of notify.urls: not sent; Discord answered 503.",
        "URL 2 of notify.urls: not sent; it is no URL that Apprise knows.",
    ]
    assert "s3cret" not in done.stderr
