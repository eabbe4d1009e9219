import contextlib
import http.server
import threading

import bacnet_tshark
import pytest
from bacnet_clients import KINDS, Client
from bacnet_site import Office
from brokers import ArtemisSite, MosquittoSite
from browser import chromium
from programs import Site
from proxy import Proxy


@pytest.fixture
def site():
    with Site() as running:
        yield running


@pytest.fixture
def mosquitto():
    with MosquittoSite() as running:
        yield running


@pytest.fixture(params=[MosquittoSite, ArtemisSite], ids=["mosquitto", "artemis"])
def site_with(request):
    """Starts a site on each broker in turn, with the limits given."""
    with contextlib.ExitStack() as stack:
        yield lambda **limits: stack.enter_context(request.param(**limits))


@pytest.fixture
def each_site(site_with):
    return site_with()


@pytest.fixture
def proxy_to():
    with contextlib.ExitStack() as stack:
        yield lambda site, **manners: stack.enter_context(Proxy(site.port, **manners))


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Pages that fail the test if a script fails, or the content policy has to stop anything."""
    faults, pages = [], []

    def make(**options):
        page = browser.new_page(**options)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        pages.append(page)
        return page

    yield make
    for page in pages:
        page.close()
    assert faults == []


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


@pytest.fixture
def office(site):
    return Office(site)


@pytest.fixture(scope="module")
def datagrams():
    """All that the BACnet clients of a module's tests send and receive, which tshark must find no fault with."""
    recorded = []
    yield recorded
    assert recorded
    assert bacnet_tshark.faults(recorded) == []


@pytest.fixture(scope="module")
def bacnet_clients(datagrams):
    """By kind, and started when first needed."""
    started = {}
    with contextlib.ExitStack() as stack:
        yield lambda kind: started.get(kind) or started.setdefault(kind, stack.enter_context(Client(kind, datagrams)))


@pytest.fixture(params=KINDS)
def each_client(request, bacnet_clients):
    return bacnet_clients(request.param)


@pytest.fixture
def bacpypes(bacnet_clients):
    return bacnet_clients("bacpypes3")
