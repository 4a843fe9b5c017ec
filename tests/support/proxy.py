"""An office's proxy on loopback. It tunnels to loopback alone."""

import select
import socket
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

from tests.support.loopback import LoopbackServer


class Proxy(LoopbackServer):
    """`status` answers a tunnel; plain requests are always refused. `calls` are the addresses asked."""

    def __init__(self, status=200):
        self.calls, proxy = [], self

        class Handler(BaseHTTPRequestHandler):
            def answer(self, status):
                proxy.calls.append(self.path)
                self.send_response(status)
                self.end_headers()

            def do_GET(self):
                self.answer(403 if status == 200 else status)

            do_POST = do_GET

            def do_CONNECT(self):
                self.answer(status)
                if status == 200:
                    with (
                        suppress(OSError),
                        socket.create_connection(("127.0.0.1", self.path.split(":")[1])) as far,
                    ):
                        _relay(self.connection, far)

            def log_message(self, *_):
                pass

        super().__init__(Handler)


def _relay(near, far):
    while ready := select.select([near, far], [], [], 30)[0]:
        if not (data := ready[0].recv(65536)):
            return
        (far if ready[0] is near else near).sendall(data)
