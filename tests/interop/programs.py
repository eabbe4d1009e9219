"""Mosquitto, the bridge and its simulators as real processes on loopback."""

import contextlib
import json
import os
import random
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import paho.mqtt.client as mqtt

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ["PROGRAM"]
PROTOCOLS = [line.split()[0] for line in subprocess.check_output([PROGRAM, "protocols"], text=True).splitlines()[1:]]
PATIENCE = float(os.environ.get("PATIENCE", 90))  # seconds; lower it where failures are expected


def eventually(condition, explain=lambda: "", limit=PATIENCE, pause=0.05):
    deadline = time.monotonic() + limit
    while not (result := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(pause)
    return result


def free_port():
    """One below the range that the kernel hands out, so that no connection takes it while a broker starts."""
    while True:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", random.randrange(12000, 32000)))
            return probe.getsockname()[1]


class Process:
    def __init__(self, command, log, **variables):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=output, stderr=output, text=True, env=os.environ | variables
            )

    def output(self):
        return self.log.read_text()

    def expect(self, text):
        """Waits for the text, and returns the rest of its line."""
        eventually(lambda: text in self.output(), lambda: f"{text!r} is not in:\n{self.output()}", pause=0.01)
        return self.output().partition(text)[2].partition("\n")[0]

    def lines_with(self, *words):
        return [line for line in self.output().splitlines() if all(word in line for word in words)]

    def expect_line(self, *words):
        return eventually(lambda: self.lines_with(*words), lambda: f"no line has {words} in:\n{self.output()}")[0]

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def stop(self, kill=False):
        self.process.kill() if kill else self.process.terminate()
        self.process.communicate(timeout=30)


class Site:
    """A broker, simulated displays and a bridge, all ended with the `with` block."""

    TRIES_FOR_A_WILL = 1

    def __init__(self, broker_settings=""):
        self.broker_settings = broker_settings
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.processes = []
        self.clients = []
        self.displays = {}
        self.tables = {}
        self.port = free_port()
        try:
            self.start_broker()
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for client in self.clients:
            client.disconnect()
            client.loop_stop()
        for process in reversed(self.processes):
            if process.process.poll() is None:
                process.stop(kill=True)
        self.scratch.cleanup()

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def start(self, *command, **variables):
        self.processes.append(Process(command, self.folder / f"{len(self.processes)}.log", **variables))
        return self.processes[-1]

    def start_broker(self):
        listener = f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
        config = self.write("mosquitto.conf", listener + self.broker_settings)
        self.broker = self.start("mosquitto", "-c", config)
        self.broker.expect(" running")

    def simulate(self, protocol, *options):
        display = self.start(PROGRAM, "simulate", "--protocol", protocol, "--listen", "127.0.0.1:0", *options)
        display.port = display.expect("simulating ").rpartition(" on ")[2]
        return display

    def add_display(self, name, protocol, keys="", options=()):
        display = self.displays[name] = self.simulate(protocol, *options)
        self.tables[name] = f"[displays.{name}]\nprotocol = '{protocol}'\nport = '{display.port}'\n{keys}\n"
        return display

    def add_fleet(self, count, protocol):
        """Adds the displays d0, d1 and so on, and returns their names."""
        fleet = self.simulate(protocol, "--count", str(count))
        eventually(lambda: fleet.output().count("\n") >= count)
        ports = {f"d{number}": line.split()[-1] for number, line in enumerate(fleet.lines_with("simulating"))}
        for name, port in ports.items():
            self.tables[name] = f"[displays.{name}]\nprotocol = '{protocol}'\nport = '{port}'\n"
        return list(ports)

    def configure(self, settings="", url=None, file="site.toml"):
        """The settings continue the [mqtt] table."""
        url = url or f"mqtt://127.0.0.1:{self.port}"
        head = f"[defaults]\npoll_status = 1\npoll_diagnostics = 2\n[mqtt]\nurl = '{url}'\n"
        return self.write(file, head + settings + "\n" + "".join(self.tables.values()))

    def launch_bridge(self, config, **variables):
        self.bridge = self.start(PROGRAM, "run", "--config", config, **variables)
        return self.bridge

    def start_bridge(self, settings="", url=None):
        self.launch_bridge(self.configure(settings, url)).expect("connected to")

    def start_page(self, http="listen = 0"):
        """Starts the bridge with [http], and returns the address of its page."""
        self.start_bridge(f"[http]\n{http}")
        return self.bridge.expect("the status page is at ")

    def start_node_red(self, flow):
        port = free_port()
        settings = {"uiHost": "127.0.0.1", "uiPort": port, "telemetry": {"enabled": False}, "credentialSecret": False}
        settings_file = self.write("settings.js", f"module.exports = {json.dumps(settings)};")
        process = self.start(
            "node-red", "-u", self.folder, "-s", settings_file, self.write("flows.json", json.dumps(flow))
        )
        process.expect("Connected to broker")
        process.port = port
        return process

    def publish(self, topic, payload):
        subprocess.run(
            ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.port), "-t", topic, "-m", payload], check=True
        )

    def watch(self):
        """A list that grows by every message, with `retain` as its sender set it."""
        messages, granted = [], []
        client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, protocol=mqtt.MQTTv5)
        client.on_message = lambda _client, _data, message: messages.append(message)
        client.on_subscribe = lambda *_: granted.append(True)
        client.connect("127.0.0.1", self.port)
        client.subscribe("#", options=mqtt.SubscribeOptions(retainAsPublished=True))
        client.loop_start()
        self.clients.append(client)
        eventually(lambda: granted)
        return messages

    def retained(self):
        messages = self.watch()
        self.publish("marker", "end")
        eventually(lambda: any(message.topic == "marker" for message in messages))
        return {message.topic: message.payload.decode() for message in messages if message.retain}
