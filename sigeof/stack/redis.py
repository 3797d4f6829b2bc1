"""A Redis on a unix socket."""

import shutil
import signal
import socket
from pathlib import Path

from sigeof.stack.errors import StackError
from sigeof.stack.server import Server


class Redis(Server):
    name = "redis"
    variable = "REDIS_URL"
    stop_signal = signal.SIGTERM

    @property
    def socket_path(self) -> Path:
        return self.home.sockets / "redis.sock"

    @property
    def url(self) -> str:
        return f"unix://{self.socket_path}"

    def prepare(self, *, durable: bool) -> list[str]:
        program = shutil.which("redis-server") or shutil.which("valkey-server")
        if not program:
            raise StackError("Redis is not installed. Install it, or set REDIS_URL.")
        self.data.mkdir(mode=0o700, exist_ok=True)
        settings = {
            "port": "0",
            "unixsocket": str(self.socket_path),
            "unixsocketperm": "700",
            "dir": str(self.data),
            "save": "300 1" if durable else "",  # and when it stops, so that the queue survives
            "stop-writes-on-bgsave-error": "no",
            "maxmemory": "512mb",
            "maxmemory-policy": "volatile-lru",  # cached values expire; queued jobs do not
        }
        return [program, *(word for name in settings for word in (f"--{name}", settings[name]))]

    def answers(self) -> bool:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(10)
            try:
                connection.connect(str(self.socket_path))
                connection.sendall(b"PING\r\n")
                return connection.recv(16).startswith(b"+PONG")
            except OSError:
                return False
