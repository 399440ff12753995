"""Listening on a port."""

import logging
import os
import socket

import uvicorn

from hydromon.accounts.credentials import new_secret
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.store.users import list_users
from hydromon.web.app import create_app

_GRACE_SECONDS = 5

log = logging.getLogger(__name__)


def serve(installation: Installation, host: str, port: int) -> None:
    """Answer requests until the process is told to stop."""
    logging.getLogger("uvicorn").handlers = logging.getLogger("hydromon").handlers
    with listen(host, port) as listener:
        shown = f"[{host}]" if ":" in host else host
        address = f"http://{shown}:{listener.getsockname()[1]}"
        log.info("The console is at %s/", address)
        with installation.database.snapshot() as connection:
            key = None if list_users(connection) else new_secret()
        if key:
            log.warning(
                "Nobody can log in yet. This link makes the first user, once: %s/setup?key=%s\n"
                "Or, in another terminal: hydromon user add NAME --role admin",
                address,
                key,
            )
        server_for(installation, key).run([listener])


def listen(host: str, port: int) -> socket.socket:
    try:
        family, _, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number).lower() if number > 0 else "no such address"
        raise InputError(
            Message(
                "cannot listen on %(host)s, port %(port)s: %(cause)s. Choose another --host or "
                "--port",
                host=host,
                port=port,
                cause=cause,
            )
        ) from None
    # Unless the socket names TCP, asyncio leaves it delaying small writes, by 40 ms a page.
    return socket.socket(family, socket.SOCK_STREAM, protocol, listener.detach())


def server_for(installation: Installation, setup_key: str | None = None) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(installation, setup_key),
        ws="none",
        lifespan="off",
        log_config=None,
        log_level="warning",
        server_header=False,
        forwarded_allow_ips=list(installation.settings.web.trusted_proxies),
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    return uvicorn.Server(config)
