"""Serving the app."""

import panel as pn
from tornado.web import RedirectHandler

from explorer.errors import InputError
from explorer.ui.app import create_app

TITLE = "Moment Explorer"
ROUTE = "explorer"

#: The ports that TCP has.
PORTS = 2**16


def serve(address: str, port: int, origins: list[str] | None, show: bool) -> None:
    """Serve the app until it is interrupted. `origins` are further hosts that may connect."""
    if not 0 <= port < PORTS:
        raise InputError(f"The port must be from 0 to 65535, not {port}.")
    local = [f"localhost:{port}", f"127.0.0.1:{port}", f"{address}:{port}"]
    try:
        pn.serve(
            {ROUTE: create_app},
            # The same address as under `panel serve`, so that one link opens on both.
            extra_patterns=[("/", RedirectHandler, {"url": ROUTE, "permanent": False})],
            title=TITLE,
            address=address,
            port=port,
            websocket_origin=[*local, *(origins or [])] if port else origins,
            show=show,
            # A closed tab's workers and memory are given back within about ten seconds.
            check_unused_sessions_milliseconds=2000,
            unused_session_lifetime_milliseconds=8000,
        )
    except OSError as error:
        raise InputError(f"Cannot listen on {address}:{port}: {error.strerror}.") from error
