"""A proxy on loopback that makes a real broker distant or rude, and records what the bridge sends."""

import contextlib
import math
import queue
import socket
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from packets import CONNACK, CONNECT, PUBACK, PUBLISH, SUBACK, SUBSCRIBE, frame, read_packet

UNACCEPTABLE_VERSION = frame(CONNACK << 4, b"\0\1")
HANG_UP, SILENCE = "hang up", "silence"


def publish_on(start, payload=b""):
    """Chooses messages by the start of their topic, and a part of their payload."""
    return lambda packet, topic: packet.kind == PUBLISH and topic.startswith(start) and payload in packet.payload


def subscription_to(start):
    return lambda packet, topic: packet.kind == SUBSCRIBE and topic.startswith(start)


def larger_than(size):
    return lambda packet, _topic: len(bytes(packet)) > size


@dataclass
class Rule:
    chooses: Callable
    answer: int | str  # a reason code, HANG_UP or SILENCE
    times: float
    hits: int = 0


def in_background(task):
    threading.Thread(target=task, daemon=True).start()


def shut(end, how=socket.SHUT_RDWR):
    with contextlib.suppress(OSError):
        end.shutdown(how)


class Lane:
    """One direction, in which packets and the end of the stream arrive in order and late."""

    def __init__(self, proxy, end, before_sending=lambda _packet: None):
        self.proxy, self.end, self.before_sending = proxy, end, before_sending
        self.waiting = queue.SimpleQueue()
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        in_background(self.deliver)

    def send(self, packet):
        self.waiting.put((time.monotonic() + self.proxy.delay, packet))

    def finish(self):
        self.send(None)

    def deliver(self):
        while True:
            due, packet = self.waiting.get()
            if (early := due - time.monotonic()) > 0:
                time.sleep(early)
            if packet is None:
                return shut(self.end, socket.SHUT_WR)
            self.before_sending(packet)
            with contextlib.suppress(OSError):
                self.end.sendall(bytes(packet))


class Connection:
    def __init__(self, proxy, bridge, broker):
        self.proxy, self.bridge, self.broker = proxy, bridge, broker
        self.version = 5
        self.accepted_at = None
        self.sent = []
        self.unacknowledged = set()
        self.most_unacknowledged = 0
        self.rude_answers = {}
        self.severed = self.over = False
        self.to_broker = Lane(proxy, broker)
        self.to_bridge = Lane(proxy, bridge, self.note_answer)
        in_background(self.listen_to_bridge)
        in_background(self.listen_to_broker)

    def age(self):
        """How long it has lasted, or 0 once the broker has ended it."""
        return 0 if self.over else time.monotonic() - self.accepted_at

    def sever(self):
        """Ends the bridge's side. The broker notices nothing until `end`."""
        self.severed = True
        shut(self.bridge)

    def end(self):
        shut(self.bridge)
        self.to_broker.finish()

    def packets_from(self, end):
        with contextlib.suppress(EOFError, OSError), end.makefile("rb") as stream:
            while stream.peek(1):  # The version is known only once there is something to read.
                yield read_packet(stream, self.version)

    def listen_to_bridge(self):
        for packet in self.packets_from(self.bridge):
            self.sent.append(packet)
            if packet.qos:
                self.unacknowledged.add(packet.id)
                self.most_unacknowledged = max(self.most_unacknowledged, len(self.unacknowledged))
            passed = self.greet(packet) if packet.kind == CONNECT else self.apply_rules(packet)
            if passed is None:
                break
            self.to_broker.send(passed)
        if not self.severed:
            self.to_broker.finish()

    def greet(self, packet):
        self.version = packet.version
        if self.version > self.proxy.newest_version:
            self.bridge.sendall(UNACCEPTABLE_VERSION)
            return None
        if not self.proxy.as_cluster:
            return packet
        other_id = f"{packet.client_id}-{len(self.proxy.attempts)}"
        return packet.with_text_replaced(packet.client_id, other_id, packet.client_id_at)

    def apply_rules(self, packet):
        """What is refused goes to a topic that nobody reads, so that the broker's answers keep their order."""
        topics = packet.topics
        for place, topic in enumerate(topics):
            answer = self.proxy.answer_to(packet, topic)
            if answer == HANG_UP:
                return None
            if answer is not None:
                self.rude_answers.setdefault(packet.id, []).append((answer, len(topics) - place))
                packet = packet.with_text_replaced(topic, "nowhere").without_retain()
        return packet

    def listen_to_broker(self):
        for packet in self.packets_from(self.broker):
            if packet.kind == CONNACK and packet.body[1] == 0:
                self.accepted_at = time.monotonic()
            answers = self.rude_answers.pop(packet.id, []) if packet.kind in (PUBACK, SUBACK) else []
            if all(answer != SILENCE for answer, _ in answers):
                for reason, place_from_end in answers:
                    packet = packet.with_reason(reason, place_from_end)
                self.to_bridge.send(packet)
        self.over = True
        self.to_bridge.finish()

    def note_answer(self, packet):
        if packet.kind == PUBACK:
            self.unacknowledged.discard(packet.id)


class Proxy:
    """`delay` is in seconds each way. `as_cluster` lets connections with one client id coexist, as on two nodes."""

    def __init__(self, broker_port, delay=0, mqtt="5", as_cluster=False):
        self.broker_port, self.delay, self.as_cluster = broker_port, delay, as_cluster
        self.newest_version = {"5": 5, "3.1.1": 4}[mqtt]
        self.rules = []
        self.attempts = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        in_background(self.accept)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for end in [self.listener, *(end for each in self.attempts for end in (each.bridge, each.broker))]:
            shut(end)
            end.close()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                bridge, _ = self.listener.accept()
                broker = socket.create_connection(("127.0.0.1", self.broker_port))
                self.attempts.append(Connection(self, bridge, broker))

    @property
    def connections(self):
        """The attempts that the broker accepted."""
        return [attempt for attempt in self.attempts if attempt.accepted_at]

    def published(self):
        return [packet for attempt in self.attempts for packet in attempt.sent if packet.kind == PUBLISH]

    def answer(self, chooses, answer, times=math.inf):
        self.rules.append(Rule(chooses, answer, times))
        return self.rules[-1]

    def answer_to(self, packet, topic):
        for rule in self.rules:
            if rule.hits < rule.times and rule.chooses(packet, topic):
                rule.hits += 1
                return rule.answer
        return None
