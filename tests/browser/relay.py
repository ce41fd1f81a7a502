"""One address on loopback for whichever server a test wants.

A browser takes seconds to load the page's scripts from an address that is new to it.
"""

import contextlib
import socket
import socketserver
import threading
from urllib.parse import urlsplit


def _carry(source, sink):
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 20):
            sink.sendall(data)
    _hang_up(sink)


def _hang_up(connection):
    with contextlib.suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 100

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), None)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.target, self._open, self._lock = target, set(), threading.Lock()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, request, _):
        with self._lock:
            self._open.add(request)
            address = "127.0.0.1", urlsplit(self.target).port
        with contextlib.suppress(OSError), socket.create_connection(address) as server:
            for each in (request, server):
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=_carry, args=(server, request), daemon=True).start()
            _carry(request, server)
        with self._lock:
            self._open.discard(request)

    def lead_to(self, target):
        """Every connection to the last server is cut."""
        with self._lock:
            self.target = target
            for connection in self._open:
                _hang_up(connection)
