"""What the benchmarks share."""

import os
import re
import socket
import statistics
import subprocess
import time
from pathlib import Path

import paho.mqtt.client as mqtt
from programs import PROGRAM

NO_DELAY = "set_tcp_nodelay true\n"


def run_bridge(site, configuration, *options, **variables):
    file = site.write("site.toml", f"mqtt.url = 'mqtt://127.0.0.1:{site.port}'\n{configuration}")
    return site.start(PROGRAM, "run", "--config", file, *options, **variables)


def resident_mb(program):
    status = Path(f"/proc/{program.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) * 1024 / 1e6


def cpu_seconds(program):
    fields = Path(f"/proc/{program.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def percentile(samples, share):
    return statistics.quantiles(samples, n=100, method="inclusive")[share - 1]


class Stopwatch:
    """Times `volume/set` to `volume/state`, on one thread and without Nagle's algorithm."""

    def __init__(self, site, display, leaf="set"):
        self.topic, self.volume, self.heard = f"display2mqtt/{display}/volume", 0, None
        self.leaf = leaf
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        self.client.on_message = lambda _client, _data, message: setattr(self, "heard", message.payload)
        self.client.connect("127.0.0.1", site.port, keepalive=3600)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.subscribe(f"{self.topic}/state")

    def milliseconds(self):
        self.volume = self.volume % 40 + 1
        start = time.perf_counter()
        self.client.publish(f"{self.topic}/{self.leaf}", str(self.volume), qos=1)
        # Or a broker with Nagle's algorithm on would hold the state back until this client acknowledged its PUBACK.
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        while self.heard != b"%d" % self.volume:
            self.client.loop(1)
            assert time.perf_counter() < start + 60, f"{self.topic} does not answer"
        return (time.perf_counter() - start) * 1000


class Listener:
    """mosquitto_sub, which keeps up with a fleet where Python would slow it down."""

    def __init__(self, site, *topics, form="%t %p"):
        command = [
            "timeout",
            "3600",
            "stdbuf",
            "-oL",
            "mosquitto_sub",
            "-h",
            "127.0.0.1",
            "-p",
            str(site.port),
            "-F",
            form,
        ]
        self.process = subprocess.Popen(
            [*command, *(f for topic in topics for f in ("-t", topic))], stdout=subprocess.PIPE, text=True
        )
        time.sleep(0.1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()

    def wait_for(self, count, wanted=lambda _line: True):
        """Returns when that many different lines have come."""
        seen = set()
        while len(seen) < count:
            line = self.process.stdout.readline()
            assert line, f"only {len(seen)} of {count} came"
            if wanted(line):
                seen.add(line)
