"""An MQTT 5 client next to the broker, which commands the bridge and reads what comes of it."""

import json
import socket
import threading
import time
import uuid

import paho.mqtt.client as mqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from programs import PATIENCE, eventually

BASE = "display2mqtt"
BRIDGE_AVAILABILITY = f"{BASE}/bridge/main/availability"


class User:
    def __init__(self, site, filters=("#",), qos=1, keepalive=60, name=None):
        self.site, self.qos = site, qos
        self.messages = []
        self.latest = {}
        granted = threading.Event()
        self.client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, uuid.uuid4().hex, protocol=mqtt.MQTTv5)
        self.client.username_pw_set(name)
        self.client.on_message = self.note
        self.client.on_subscribe = lambda *_: granted.set()
        self.client.connect("127.0.0.1", site.port, keepalive)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.subscribe([(each, mqtt.SubscribeOptions()) for each in filters])
        self.client.loop_start()
        site.clients.append(self.client)
        assert granted.wait(PATIENCE), site.broker.output()

    def note(self, _client, _data, message):
        self.latest[message.topic] = message.payload.decode()
        self.messages.append(message)

    def explain(self, wanted):
        log = self.site.bridge.output()[-3000:] if hasattr(self.site, "bridge") else ""
        return f"waited for {wanted}; the bridge's log ends:\n{log}"

    def publish(self, topic, payload, retain=False, **properties):
        carried = Properties(PacketTypes.PUBLISH)
        for name, value in properties.items():
            setattr(carried, name, value)
        self.client.publish(topic, payload, self.qos, retain, carried).wait_for_publish(PATIENCE)

    def on(self, topic):
        return [message for message in self.messages if message.topic == topic]

    def expect(self, topic, payload):
        """Waits until that is the last word on the topic. An empty payload means that it was cleared."""
        eventually(
            lambda: self.latest.get(topic) == payload,
            lambda: self.explain(f"{payload!r} on {topic}, which has {self.latest.get(topic)!r}"),
        )

    def expect_part(self, topic, text):
        eventually(lambda: text in self.latest.get(topic, ""), lambda: self.explain(f"{text!r} within {topic}"))

    def expect_online(self, *displays):
        for display in displays:
            self.expect(f"{BASE}/{display}/availability", "online")

    def expect_messages(self, topic, count=1):
        eventually(lambda: len(self.on(topic)) >= count, lambda: self.explain(f"message {count} on {topic}"))
        return self.on(topic)

    def results(self, display, at_least=0):
        return [json.loads(message.payload) for message in self.expect_messages(f"{BASE}/{display}/result", at_least)]

    def command(self, display, name, value):
        """Returns its result, which comes after those of all earlier commands that were answered at once."""
        tag = uuid.uuid4().hex
        self.publish(f"{BASE}/{display}/set", json.dumps({name: value, "id": tag}))
        return eventually(
            lambda: next((result for result in self.results(display) if result.get("id") == tag), None),
            lambda: self.explain(f"the result of {name} {value} from {display}"),
        )

    def check_obeys(self, display, volume=40):
        result = self.command(display, "volume", volume)
        assert result["status"] == "ok", result
        self.expect(f"{BASE}/{display}/volume/state", str(volume))

    def expect_will(self, end_a_connection):
        """A broker that is known to drop a will now and then gets further connections to end."""
        for tries_left in reversed(range(self.site.TRIES_FOR_A_WILL)):
            end_a_connection()
            deadline = time.monotonic() + (10 if tries_left else PATIENCE)
            while time.monotonic() < deadline:
                if b"offline" in [message.payload for message in self.on(BRIDGE_AVAILABILITY)]:
                    return
                time.sleep(0.05)
        raise AssertionError(self.explain("the will"))

    def wait_for_quiet(self, start, seconds):
        """Waits until no topic with that start has had a message for so long."""
        began = time.monotonic()

        def last_heard():
            return max([began, *(message.timestamp for message in self.messages if message.topic.startswith(start))])

        eventually(lambda: time.monotonic() > last_heard() + seconds, lambda: self.explain(f"quiet on {start}"))


def stored(site, topic_filter="#"):
    """What the broker retains now, as a newcomer finds it."""
    marker = f"marker/{uuid.uuid4().hex}"
    newcomer = User(site, dict.fromkeys([topic_filter, "#" if topic_filter == "#" else marker]), qos=0)
    newcomer.publish(marker, "end")
    newcomer.expect(marker, "end")
    newcomer.client.disconnect()
    return {message.topic: message.payload.decode() for message in newcomer.messages if message.retain}


def expect_stored(site, topic, payload):
    """A payload of None means that nothing is retained."""
    eventually(
        lambda: stored(site, topic).get(topic) == payload,
        lambda: f"the broker holds {stored(site, topic)}, not {payload!r} on {topic}:\n{site.bridge.output()[-3000:]}",
    )
