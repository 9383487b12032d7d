import logging
import socket

import httpx
import pytest
from pydantic import SecretStr, ValidationError

from jobs.errors import Refused, WrongCall
from service.home import Home
from service.http.server import serving
from service.options.http import HttpOptions
from service.settings import Settings

TOKEN = "sésame-0123456789"
PATHS = ["/", "/docs", "/openapi.json", "/api/regions", "/metrics", "/static/wavecast.css"]


@pytest.fixture(scope="module")
def guarded(patchy_home, client_of):
    settings = patchy_home.settings.model_copy(update={"http": HttpOptions(token=SecretStr(TOKEN))})
    with Home(patchy_home.folder, settings) as home, client_of(home) as client:
        yield client


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "example.invalid"])
def test_another_address_than_loopback_needs_a_token(tmp_path, host):
    with (
        pytest.raises(WrongCall, match="WAVECAST_HTTP__TOKEN"),
        serving(Home(tmp_path, Settings()), host, 0),
    ):
        pass


def test_a_blank_token_is_no_token():
    with pytest.raises(ValidationError, match="blank"):
        HttpOptions(token=SecretStr(" "))


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with (
            pytest.raises(Refused, match=f"port {port} .*in use"),
            serving(Home(tmp_path, Settings()), None, port),
        ):
            pass


def test_only_a_port_that_nobody_chose_gives_way_to_a_free_one(tmp_path, caplog):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        chosen = Home(tmp_path, Settings(http=HttpOptions(port=port)))
        with pytest.raises(Refused, match="in use"), serving(chosen):
            pass
        by_default = HttpOptions.model_construct(set(), port=port)
        with serving(Home(tmp_path, Settings(http=by_default))) as url:
            assert httpx.URL(url).port != port
            httpx.get(f"{url}/docs", trust_env=False, timeout=60).raise_for_status()
    assert f"Port {port} is in use" in caplog.text


def test_the_port_is_free_again_afterwards(tmp_path):
    home = Home(tmp_path, Settings())
    with serving(home, None, 0) as url:
        httpx.get(f"{url}/docs", trust_env=False, timeout=60).raise_for_status()
    with serving(home, None, httpx.URL(url).port) as again:
        assert again == url


@pytest.mark.parametrize("path", PATHS)
def test_every_route_takes_the_token_from_a_program_or_a_browser(guarded, path):
    refused = guarded.get(path)
    assert refused.status_code == 401
    assert refused.headers["WWW-Authenticate"].startswith("Basic")
    bearer = {"Authorization": f"Bearer {TOKEN}".encode()}
    assert guarded.get(path, headers=bearer).status_code == 200
    assert guarded.get(path, auth=("anyone", TOKEN)).status_code == 200


@pytest.mark.parametrize("header", ["Bearer", f"Bearer {TOKEN[:-1]}", "Basic é", "Basic a", TOKEN])
def test_a_wrong_token_is_refused(guarded, header):
    assert guarded.get("/docs", headers={"Authorization": header.encode()}).status_code == 401


def test_a_token_in_the_url_is_neither_taken_nor_logged(guarded, caplog):
    caplog.set_level(logging.WARNING, "httpx")  # The test's client logs its own URLs.
    caplog.set_level(logging.INFO)
    assert guarded.get("/api/regions", params={"token": TOKEN}).status_code == 401
    admitted = guarded.get("/api/regions", params={"token": TOKEN}, auth=("", TOKEN))
    assert admitted.status_code == 422
    assert "0123456789" not in caplog.text + admitted.text


def test_health_needs_no_token_but_keeps_its_details(guarded):
    assert guarded.get("/health").json() == {"status": "attention"}
    assert guarded.get("/health", auth=("", TOKEN)).json()["problems"]


def test_without_a_token_only_local_names_are_answered(tmp_path, client_of):
    with client_of(Home(tmp_path, Settings())) as client:
        assert client.get("/docs", headers={"Host": "localhost:1"}).status_code == 200
        assert client.get("/docs", headers={"Host": "[::1]:1"}).status_code == 200
        for host in ("example.invalid", "a{b.example.invalid", "a@localhost", "localhost:x", ""):
            assert client.get("/docs", headers={"Host": host}).status_code == 403, host
