"""Two BACnet clients that others wrote, behind one interface. Each is a process, so that it can be on another host."""

import collections
import contextlib
import ipaddress
import json
import queue
import random
import socket
import subprocess
import sys
import threading
from pathlib import Path

from bacnet_numbers import AI, AO, BI, BO, ENUMERATED, NULL, PRESENT_VALUE, REAL, UNSIGNED
from programs import PATIENCE, eventually

KINDS = ["bacpypes3", "bacnet-js"]
HERE = Path(__file__).parent


def free_udp_port():
    while True:
        with socket.socket(type=socket.SOCK_DGRAM) as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", random.randrange(12000, 32000)))
            return probe.getsockname()[1]


class Refused(Exception):
    """Its argument is an Error's class and code, or the client's words for anything else."""


def refusal(action, *arguments, **options):
    try:
        outcome = action(*arguments, **options)
    except Refused as refused:
        return refused.args[0]
    raise AssertionError(f"it was accepted, and gave {outcome}")


class Client:
    """Adds what it sends and receives to `datagrams`. With the default interface it can reach only loopback."""

    def __init__(self, kind, datagrams, interface="127.0.0.1/32", port=None, enter=(), far_side=None):
        self.kind, self.datagrams = kind, datagrams
        self.answers, self.heard = queue.Queue(), collections.defaultdict(list)
        interface, port = ipaddress.ip_interface(interface), port or free_udp_port()
        command = {
            "bacpypes3": [sys.executable, HERE / "bacnet_bacpypes.py", f"{interface}:{port}"],
            "bbmd": [sys.executable, HERE / "bacnet_bacpypes.py", f"{interface}:{port}", "bbmd"],
            "router": [sys.executable, HERE / "bacnet_router.py", f"{interface}:{port}", f"{far_side}:{port}"],
            "bacnet-js": ["node", HERE / "bacnet_js.cjs", interface.ip, port, interface.network.broadcast_address],
        }[kind]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([*enter, *map(str, command)], text=True, **pipes)
        self.reader = threading.Thread(target=self.listen, daemon=True)
        self.reader.start()

    def __enter__(self):
        try:
            self.answer()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.reader.join()

    def listen(self):
        for line in self.process.stdout:
            ((what, content),) = json.loads(line).items()
            if what == "answer":
                self.answers.put(content)
            else:
                (self.datagrams if what == "datagram" else self.heard[what]).append(content)
        self.answers.put(None)

    def answer(self):
        answer = self.answers.get(timeout=PATIENCE)
        assert answer is not None, f"{self.kind} has ended"
        if "refused" in answer:
            raise Refused(answer["refused"])
        return answer.get("value")

    def ask(self, action, to, *arguments):
        print(json.dumps([action, to, *arguments]), file=self.process.stdin, flush=True)
        return self.answer()

    def find(self, instance, to=None):
        """Sends Who-Is, as a broadcast unless told where, until that device answers."""
        self.heard.clear()

        def announced():
            found = [each for each in self.heard["i_am"] if each[0] == instance]
            return found or self.ask("who_is", to, instance, instance)

        found = eventually(announced, lambda: f"{self.kind} hears no I-Am of device {instance}", pause=0.1)
        return Device(self, *found[0])


def tagged(target, value):
    if value is None:
        return NULL
    return REAL if target[0] in (AI, AO) else ENUMERATED if target[0] in (BI, BO) else UNSIGNED


class Device:
    """A device as one client sees it. A bit string is the numbers of its set bits, and an object a pair."""

    def __init__(self, client, instance, address, *announced):
        self.client, self.instance, self.address, self.announced = client, instance, address, list(announced)

    def ask(self, action, *arguments):
        return self.client.ask(action, self.address, *arguments)

    def read_list(self, target, number):
        return self.ask("read", target, number, None)

    def read(self, target, number=PRESENT_VALUE, index=None):
        (value,) = self.ask("read", target, number, index)
        return value

    def read_many(self, targets, numbers):
        """Lists of values, or errors, by object and then by property."""
        found = collections.defaultdict(dict)
        for target, number, values in self.ask("read_many", [[target, numbers] for target in targets]):
            found[tuple(target)][number] = values
        return dict(found)

    def expect(self, target, value, number=PRESENT_VALUE):
        eventually(
            lambda: self.read(target, number) == value,
            lambda: f"property {number} of {target} is {self.read(target, number)}, not {value}",
        )

    def write(self, target, value, priority=None, number=PRESENT_VALUE, tag=None):
        self.ask("write", target, number, tag or tagged(target, value), value, priority)

    def write_many(self, values, priority):
        writes = [[target, PRESENT_VALUE, tagged(target, value), value, priority] for target, value in values.items()]
        self.ask("write_many", writes)

    def subscribe(self, target, process, confirmed, seconds=600):
        self.ask("subscribe", target, process, confirmed, seconds)

    def unsubscribe(self, target, process):
        self.ask("subscribe", target, process, None, None)

    def notifications(self, process):
        """Each as whether it was confirmed, its object, and its properties with their values."""
        return [each[1:] for each in self.client.heard["notified"] if each[0] == process]
