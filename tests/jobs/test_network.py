"""Proxies and certificates from the environment. Every address here is a server of this test."""

import os
import socket
import socketserver
import threading

import httpx
import pytest

from benchmarks.local_site import local_site
from jobs.errors import Refused
from jobs.ingest.download import download
from jobs.network import proxy_for
from jobs.options.sources import DownloadOptions
from tests.support.operations import LOOPBACK, free_port, without_proxies


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    without_proxies(monkeypatch)
    with local_site() as site:
        site.files["/cases.csv"] = b"whole"

        def get(scheme="http", **variables):
            for name, value in variables.items():
                monkeypatch.setenv(name, value)
            url = f"{site.url}/cases.csv".replace("http", scheme)
            return download(url, tmp_path, DownloadOptions(retries=0), None).path.read_bytes()

        yield get


def test_a_socks_proxy_is_used(fetch):
    ports = []

    class Socks(socketserver.StreamRequestHandler):
        def handle(self):
            self.rfile.read(3)
            self.wfile.write(b"\5\0")
            ports.append(int.from_bytes(self.rfile.read(10)[-2:]))
            self.wfile.write(b"\5\0\0\1" + bytes(6))
            with socket.create_connection((LOOPBACK, ports[0])) as onward:
                while line := self.rfile.readline():
                    onward.sendall(line)
                    if line == b"\r\n":
                        break
                while block := onward.recv(4096):
                    self.wfile.write(block)

    with socketserver.TCPServer((LOOPBACK, 0), Socks) as proxy:
        threading.Thread(target=proxy.handle_request, daemon=True).start()
        assert fetch(ALL_PROXY=f"socks5://{LOOPBACK}:{proxy.server_address[1]}") == b"whole"
    assert len(ports) == 1


def test_a_variable_that_the_request_does_not_need_stops_nothing(fetch):
    unused = {"HTTPS_PROXY": "gopher://x", "SSL_CERT_FILE": "/missing.pem"}
    dead = f"http://{LOOPBACK}:{free_port()}"
    assert fetch(**unused, HTTP_PROXY=dead, NO_PROXY="fd00::/8,[::1],127.0.0.0/8") == b"whole"


@pytest.mark.parametrize(
    "variable", [{"SSL_CERT_FILE": "/missing.pem"}, {"ALL_PROXY": f"socks4://me:s3@{LOOPBACK}"}]
)
def test_a_variable_that_cannot_be_used_is_named(fetch, variable):
    with pytest.raises(Refused, match=next(iter(variable))) as refusal:
        fetch("https", **variable)
    assert "s3" not in str(refusal.value)


@pytest.mark.parametrize(
    ("entry", "host", "is_direct"),
    [
        ("*", "a.invalid", True),
        ("", "a.invalid", False),
        ("lab.invalid", "data.lab.invalid", True),
        (".lab.invalid", "lab.invalid", True),
        ("lab.invalid", "collab.invalid", False),
        ("lab.invalid:443", "lab.invalid", True),
        ("lab.invalid:80", "lab.invalid", False),
        ("::/127", "[::1]", True),
        ("::/127", LOOPBACK, False),
        ("::/127", "lab.invalid", False),
    ],
)
def test_what_no_proxy_covers(monkeypatch, entry, host, is_direct):
    monkeypatch.setattr(os, "environ", {"ALL_PROXY": LOOPBACK, "NO_PROXY": f"other, {entry}"})
    assert (proxy_for(httpx.URL(f"https://{host}/")) is None) == is_direct
