"""A file and a loopback listener of the test's own, which know whether anything reached them."""

import ctypes
import os
import socketserver
import threading
from contextlib import contextmanager, suppress

IN_ALL_EVENTS = 0xFFF


class _Listener(socketserver.TCPServer):
    calls = 0

    def finish_request(self, request, client_address):
        self.calls += 1


class Outside:
    def __init__(self, path, listener, events):
        self.path, self._listener, self._events = path, listener, events
        self.url = f"http://127.0.0.1:{listener.server_address[1]}/{path.name}"

    def reached(self):
        """What was touched since this was last asked."""
        found = {"listener"} if self._listener.calls else set()
        self._listener.calls = 0
        with suppress(BlockingIOError):
            while os.read(self._events, 1 << 16):
                found.add("file")
        return found


@contextmanager
def watched(path):
    """Any use of the file's folder counts."""
    libc = ctypes.CDLL(None)
    events = libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
    assert libc.inotify_add_watch(events, bytes(path.parent), IN_ALL_EVENTS) > 0
    with _Listener(("127.0.0.1", 0), None) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield Outside(path, listener, events)
        finally:
            listener.shutdown()
            os.close(events)
