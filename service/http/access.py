"""Who may ask: holders of the token, or without one, callers on this machine."""

import base64
import hashlib
import hmac
import ipaddress
import re

from fastapi import Request
from fastapi.responses import JSONResponse
from pydantic import SecretStr

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([0-9a-z.]+))(?::[0-9]*)?", re.IGNORECASE)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_admitted(request: Request) -> bool:
    token = _token(request)
    if token is None:
        # A web page can point its own name at 127.0.0.1, but its requests still carry that name.
        # Read here, since the framework takes the server's own address for one it cannot parse.
        named = _HOST.fullmatch(request.headers.get("host", "localhost"))
        return named is not None and is_loopback(named[1] or named[2])
    # Digests are equally long, so the time taken does not tell the token's length either.
    expected = hashlib.sha256(token.get_secret_value().strip().encode()).digest()
    return hmac.compare_digest(hashlib.sha256(_offered(request)).digest(), expected)


def refusal(request: Request) -> JSONResponse:
    if _token(request) is None:
        detail = (
            "Without a token, wavecast answers only to localhost and 127.0.0.1. "
            "Set WAVECAST_HTTP__TOKEN to reach it by another name."
        )
        return JSONResponse({"detail": detail}, 403)
    detail = (
        "Send the token as `Authorization: Bearer TOKEN`. In a browser, enter it as the "
        "password, with any user name."
    )
    challenge = {"WWW-Authenticate": 'Basic realm="wavecast", charset="UTF-8"'}
    return JSONResponse({"detail": detail}, 401, challenge)


def _token(request: Request) -> SecretStr | None:
    return request.app.state.home.settings.http.token


def _offered(request: Request) -> bytes:
    """A bearer token, or the password of a browser's log-in box. Never from a URL: those leak."""
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode("latin-1")
    if scheme.lower() == "basic":
        try:
            return base64.b64decode(credentials).partition(b":")[2]
        except ValueError:
            return b""
    return b""
