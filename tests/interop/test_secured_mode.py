"""Both ends of Samsung's secured mode, each against an end that shares no code with it."""

import asyncio
import contextlib
import socket
import socketserver
import ssl
import subprocess
import threading

import pytest
from programs import PROGRAM, eventually
from samsung_mdc import MDC
from samsung_mdc.exceptions import MDCTLSAuthFailed


class SecuredDisplay(socketserver.ThreadingTCPServer):
    """Python's TLS in front of a plain simulator. It notes each PIN."""

    daemon_threads = True

    def __init__(self, site, verdict, version=ssl.TLSVersion.TLSv1_3):
        super().__init__(("127.0.0.1", 0), None)
        self.verdict, self.pins, self.versions = verdict, [], []
        self.port = f"127.0.0.1:{self.server_address[1]}"
        self.display = site.simulate("samsung-mdc")
        pem = site.folder / "display.pem"
        request = ["openssl", "req", "-x509", "-newkey", "rsa:1024", "-nodes", "-subj", "/CN=display"]
        subprocess.run([*request, "-keyout", pem, "-out", pem], check=True, capture_output=True)
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.context.set_ciphers("DEFAULT:@SECLEVEL=0")
        self.context.minimum_version = self.context.maximum_version = version
        self.context.load_cert_chain(pem)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, plain, _address):
        plain.sendall(b"MDCSTART<<TLS>>")
        behind = ("127.0.0.1", int(self.display.port.rpartition(":")[2]))
        with (
            contextlib.suppress(OSError),
            self.context.wrap_socket(plain, server_side=True) as client,
            socket.create_connection(behind) as display,
        ):
            self.versions.append(client.version())
            self.pins.append(client.recv(64))
            client.sendall(self.verdict)
            while request := client.recv(256):
                display.sendall(request)
                client.sendall(display.recv(256))


def ours(site, port, pin, verb, *words):
    options = ["--protocol", "samsung-mdc", "--port", port, "--password-file", site.write("pin", pin + "\n")]
    command = [PROGRAM, "--log-level", "trace", verb, *options, *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)


def theirs(display, pin, volume):
    async def talk():
        async with MDC(display.port.removeprefix("tcp://"), pin=pin) as client:
            await client.volume(1, [volume])
            return await client.volume(1)

    return asyncio.run(talk())


@pytest.mark.parametrize("pin", ["0123", "012345"])
def test_another_client_and_ours_open_the_simulator(site, pin):
    display = site.simulate("samsung-mdc", "--password", pin)
    assert theirs(display, pin, 13) == (13,)
    assert ours(site, display.port, pin, "get", "volume").stdout == "13\n"


def test_the_simulator_refuses_wrong_pins_and_then_blocks(site):
    display = site.simulate("samsung-mdc", "--password", "0123")
    codes = []
    for pin in ["9999"] * 5 + ["0123"]:
        with pytest.raises(MDCTLSAuthFailed) as refusal:
            theirs(display, pin, 13)
        codes.append(refusal.value.code)
    assert codes == [1, 1, 1, 1, 1, 2]
    assert "blocked after too many wrong PINs" in ours(site, display.port, "0123", "get", "volume").stderr
    assert not display.lines_with("volume")


def test_the_simulator_names_secured_mode_to_a_client_without_a_pin(site):
    display = site.simulate("samsung-mdc", "--password", "0123")
    command = [PROGRAM, "get", "--protocol", "samsung-mdc", "--port", display.port, "volume"]
    assert "secured mode" in subprocess.run(command, capture_output=True, text=True, check=False).stderr


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("version", ["TLSv1", "TLSv1.2", "TLSv1.3"])
def test_our_client_speaks_old_and_new_tls_and_traces_no_pin(site, version):
    with SecuredDisplay(site, b"MDCAUTH<<PASS>>", ssl.TLSVersion[version.replace(".", "_")]) as display:
        done = ours(site, display.port, "907153", "set", "volume", "13")
    assert (done.stdout, display.pins, display.versions) == ("13\n", [b"907153"], [version])
    assert "AA 12 01 01 0D 21" in done.stderr
    assert "907153" not in done.stderr
    assert "39 30 37 31" not in done.stderr


@pytest.mark.parametrize(
    ("verdict", "cause"),
    [(b"MDCAUTH<<FAIL:0x01>>", "PIN is wrong"), (b"MDCAUTH<<FAIL:0x02>>", "blocked"), (b"", "no verdict on the PIN")],
)
def test_the_bridge_tries_a_pin_once_whatever_commands_come(site, verdict, cause):
    with SecuredDisplay(site, verdict) as display:
        site.tables["d"] = f"[displays.d]\nprotocol = 'samsung-mdc'\nport = '{display.port}'\npassword = '0123'\n"
        messages = site.watch()

        def payloads(topic):
            return [message.payload.decode() for message in messages if message.topic == f"display2mqtt/d/{topic}"]

        site.start_bridge()
        eventually(lambda: payloads("link/state") == ["auth_failed"], site.bridge.output)
        for count in range(1, 11):
            site.publish("display2mqtt/d/power/set", "ON")
            eventually(lambda count=count: len(payloads("result")) == count)
        assert all(cause in result for result in payloads("result"))
        assert display.pins == [b"0123"]
