"""Holds the requests of another's client against those of our driver, on one of our simulators."""

import contextlib
import select
import socket
import socketserver
import subprocess
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import pytest
from programs import PATIENCE, PROGRAM, eventually

PASSWORD = "s3cret-pw"
USER = ("--username", "admin1")


class Relay(socketserver.ThreadingTCPServer):
    """A simulated display, and a record of the requests that reach it."""

    daemon_threads = True

    def __init__(self, site, protocol, *options):
        super().__init__(("127.0.0.1", 0), None)
        self.protocol, self.port, self.requests = protocol, self.server_address[1], []
        self.display = site.simulate(protocol, *options)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, client, _address):
        address = ("127.0.0.1", int(self.display.port.rpartition(":")[2]))
        with socket.create_connection(address) as display, contextlib.suppress(ConnectionError):
            while data := (source := select.select([client, display], [], [])[0][0]).recv(4096):
                if source is client:
                    self.requests.append(data)
                (display if source is client else client).sendall(data)

    def take(self):
        requests, self.requests = self.requests, []
        return requests

    def command(self, words, *options):
        verb, *rest = words.split()
        return [PROGRAM, verb, "--protocol", self.protocol, "--port", f"127.0.0.1:{self.port}", *options, "--", *rest]

    def ours(self, words, *options):
        """The requests of our driver up to and with the write, and what it printed."""
        self.take()
        with subprocess.Popen(self.command(words, *options), stdout=subprocess.PIPE, text=True) as process:
            printed = process.stdout.readline().strip()
            process.terminate()  # it would sit out the vendor's pause
        return self.take(), printed

    def expect_from_ours(self, request, words, *options):
        """Ends our driver as soon as it has sent that, which spares the wait for its read-back."""
        self.take()
        with subprocess.Popen(self.command(words, *options), stdout=subprocess.DEVNULL) as process:
            try:
                eventually(lambda: request in b"".join(self.requests) or process.poll() is not None, pause=0.005)
            finally:
                process.terminate()
        assert request in b"".join(self.take())


def compare(site, protocol, words, theirs, expected, first=0):
    """`expected` is what a read gives them and us. `first` is how many requests our driver needs before this one."""
    with Relay(site, protocol) as relay:
        result = theirs(relay.port)
        their_request = relay.take()[-1]
        if words.startswith("set"):
            relay.display.expect(" ".join(["1", *words.split()[1:]]))
    with Relay(site, protocol) as relay:
        requests, printed = relay.ours(words)
    assert requests[first].hex(" ") == their_request.hex(" ")
    if words.startswith("get"):
        assert (result, printed) == expected


class Case(NamedTuple):
    """A property and a value in our words, how the client writes and reads it, and what it calls that value."""

    setting: str
    write: Any = None
    read: Any = None
    theirs: Any = None


def cases(*rows):
    return pytest.mark.parametrize("case", [Case(*row) for row in rows], ids=lambda case: case.setting)


@dataclass
class Peer:
    """`call(port, action)` connects, does a case's write or read, and returns the result."""

    protocol: str
    call: Callable
    options: tuple = ()  # for the simulator and our driver alike
    request: Callable = lambda received: received[-1]  # what our driver has to send, of all that the client sent
    password: str = ""  # of USER

    def check(self, site, case):
        """The client sets the value, or else the front panel does. Both read it, and our driver writes it too."""
        name, value = case.setting.split(maxsplit=1)
        demand = ["--password", self.password] if self.password else []
        login = [*login_with(site, self.password), *USER] if self.password else []
        with Relay(site, self.protocol, *self.options, *demand) as relay:
            if case.write:
                self.call(relay.port, case.write)
            else:
                relay.display.type(f"1 {case.setting}")
            eventually(lambda: f"1 {case.setting}\n" in relay.display.output(), relay.display.output, pause=0.005)
            written = relay.take()
            if case.read:
                assert self.call(relay.port, case.read) == case.theirs
                request = self.request(relay.take())
                requests, printed = relay.ours(f"get {name}", *self.options, *login)
                assert printed == value
                assert request in b"".join(requests)
            if case.write:
                relay.expect_from_ours(self.request(written), f"set {case.setting}", *self.options, *login)


def login_with(site, password):
    return ["--wiring", "lan", "--password-file", site.write("password", password)]


def log_in(site, relay, password, *options):
    """What `display2mqtt get power` makes of that password."""
    command = relay.command("get power", *login_with(site, password), *options)
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
