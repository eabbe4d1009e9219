"""pyserial's RFC 2217 server, as a second opinion beside ser2net in the end-to-end tests."""

import select
import socket
import socketserver
import subprocess
import threading
from types import SimpleNamespace

import serial
from programs import PROGRAM
from serial.rfc2217 import PortManager


class SerialServer(socketserver.ThreadingTCPServer):
    """The settings go to pyserial's loop port, which takes any format, and the data to a simulator."""

    daemon_threads = True

    def __init__(self, site, rates=serial.Serial.BAUDRATES):
        super().__init__(("127.0.0.1", 0), None)
        self.display = site.simulate("iiyama-sicp")
        self.serial = serial.serial_for_url("loop://", baudrate=2400, xonxoff=True)
        self.settings_at_requests = set()
        configure = self.serial._reconfigure_port

        def configure_within_rates():
            if self.serial.baudrate not in rates:
                raise ValueError("not one of this port's rates")
            configure()

        self.serial._reconfigure_port = configure_within_rates
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, client, _address):
        port = self.serial
        manager = PortManager(port, SimpleNamespace(write=client.sendall))
        with socket.create_connection(("127.0.0.1", int(self.display.port.rpartition(":")[2]))) as display:
            while data := (source := select.select([client, display], [], [])[0][0]).recv(4096):
                if source is display:
                    client.sendall(b"".join(manager.escape(data)))
                elif request := b"".join(manager.filter(data)):
                    self.settings_at_requests.add(
                        (port.baudrate, port.bytesize, port.parity, port.stopbits, port.xonxoff)
                    )
                    display.sendall(request)

    def ours(self, scheme, verb, *words):
        port = f"{scheme}://127.0.0.1:{self.server_address[1]}"
        command = [PROGRAM, verb, "--protocol", "iiyama-sicp", "--port", port, *words]
        return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)


def test_the_port_is_set_before_the_first_request(site):
    with SerialServer(site) as server:
        options = ["--baud", "38400", "--parity", "even", "--data-bits", "7", "--stop-bits", "2"]
        for value in ["13", "255"]:
            done = server.ours("rfc2217", "set", *options, "red_gain", value)
            assert (done.stdout, done.stderr) == (f"{value}\n", "")
            server.display.expect(f"1 red_gain {value}\n")
        assert server.settings_at_requests == {(38400, 7, "E", 2, False)}


def test_telnet_leaves_the_port_as_it_is(site):
    with SerialServer(site) as server:
        assert server.ours("telnet", "set", "red_gain", "255").stdout == "255\n"
        assert server.settings_at_requests == {(2400, 8, "N", 1, True)}


def test_a_rate_that_the_server_cannot_set_sends_nothing(site):
    with SerialServer(site, rates=[2400]) as server:
        done = server.ours("rfc2217", "get", "red_gain")
        assert done.returncode == 1
        assert "the server has set 2400 baud instead of 9600 baud" in done.stderr
        assert not server.settings_at_requests
