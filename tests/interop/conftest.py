import http.server
import threading

import pytest
from programs import Site


@pytest.fixture
def site():
    with Site() as running:
        yield running


@pytest.fixture
def serve():
    """Starts another web server on loopback, and returns its port."""
    servers = []

    def start(handler):
        servers.append(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=servers[-1].serve_forever, daemon=True).start()
        return servers[-1].server_port

    yield start
    for server in servers:
        server.shutdown()
