"""The web server's settings: `gunicorn --config python:sigeof.gunicorn`."""

import resource
import socket
import struct
from typing import Any

from sigeof import environment
from sigeof.monitoring import logs

SILENCE_S = 300  # after which a client that neither sends nor reads is dropped
OPEN_FILES = 8192

wsgi_app = "sigeof.wsgi"
preload_app = True
workers = environment.processes()
threads = 500  # one for each client; `sigeof.serving` lets only a few work at a time
limit_request_line = 8190  # a polygon travels in the address
control_socket_disable = True  # two portals would share it
logconfig_dict = logs.configuration()


def when_ready(server: Any) -> None:
    """The workers, and the links that they accept, inherit what is set here."""
    now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= now < OPEN_FILES:
        wanted = OPEN_FILES if most < 0 else min(OPEN_FILES, most)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
    for listener in server.LISTENERS:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", SILENCE_S, 0))
        if listener.family != socket.AF_UNIX and hasattr(socket, "TCP_USER_TIMEOUT"):
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 1000 * SILENCE_S)
