"""The bridge obeys the limits that a broker announces."""

import json
import time

import pytest
from brokers import MosquittoSite
from programs import eventually
from user import BRIDGE_AVAILABILITY, User, stored

DISCOVERY = "homeassistant/device/display2mqtt_d/config"


def test_maximum_packet_size(site_with, proxy_to):
    site = site_with(packet_size=2000)
    site.add_display("d", "panoramic")
    site.add_display("wordy", "k-ascii")
    proxy, user = proxy_to(site), User(site)
    site.start_bridge(url=proxy.url)

    site.bridge.expect_line("too large", "display2mqtt/wordy/info")
    document = json.loads(user.expect_messages(DISCOVERY)[-1].payload)
    assert document["components"]["power"]["command_topic"] == "display2mqtt/d/power/set"
    user.check_obeys("d")
    user.check_obeys("wordy")
    assert max(len(bytes(packet)) for packet in proxy.published()) <= 2000
    assert len(proxy.connections) == 1


def test_server_keep_alive(site_with, proxy_to):
    keepalive = 10  # Mosquitto takes no less.
    site = site_with(keepalive=keepalive)
    site.add_display("d", "panoramic")
    proxy, user = proxy_to(site), User(site, keepalive=5)  # Paho for Python ignores the broker's.
    site.start_bridge("keepalive = 60\nlow_latency = false\n[telemetry]\ninterval = 0", proxy.url)
    last_word = user.expect_messages(DISCOVERY)[0].timestamp

    # A broker waits half as long again, and looks only every few seconds.
    first = proxy.connections[0]
    eventually(lambda: first.over or time.monotonic() > last_word + 1.5 * keepalive + 5, limit=60)
    assert not first.over, site.broker.output()
    user.check_obeys("d")
    assert b"offline" not in [message.payload for message in user.on(BRIDGE_AVAILABILITY)]
    assert len(proxy.connections) == 1


def test_receive_maximum(proxy_to):
    with MosquittoSite(receive_maximum=3) as site:  # Artemis does not announce its own.
        site.add_display("d", "panoramic")
        proxy, user = proxy_to(site, delay=0.05), User(site)
        site.start_bridge(url=proxy.url)
        user.expect_messages(DISCOVERY)
        user.check_obeys("d")
        assert [connection.most_unacknowledged for connection in proxy.connections] == [3]


def test_maximum_qos(proxy_to):
    with MosquittoSite(qos=0) as site:
        site.add_display("d", "panoramic")
        proxy, user = proxy_to(site), User(site, qos=0)
        site.start_bridge(url=proxy.url)
        user.expect_messages(DISCOVERY)
        user.check_obeys("d")
        assert {packet.qos for packet in proxy.published()} == {0}
        assert len(proxy.connections) == 1
        site.bridge.stop(kill=True)
        user.expect(BRIDGE_AVAILABILITY, "offline")


@pytest.mark.parametrize(("mqtt", "settings"), [("5", ""), ("3.1.1", "retain = false")])
def test_a_broker_without_retained_messages(proxy_to, mqtt, settings):
    with MosquittoSite(retain="false") as site:
        site.add_display("d", "panoramic")
        proxy, user = proxy_to(site, mqtt=mqtt), User(site)
        site.start_bridge(settings, proxy.url)
        assert site.bridge.lines_with(f"with MQTT {mqtt}")
        user.expect_messages(DISCOVERY)
        user.check_obeys("d")
        assert [packet for packet in proxy.published() if packet.retain] == []
        assert len(proxy.connections) == 1
        site.bridge.stop(kill=True)
        user.expect(BRIDGE_AVAILABILITY, "offline")


def test_retain_false_stores_nothing_where_the_broker_could(mosquitto):
    mosquitto.add_display("d", "panoramic")
    user = User(mosquitto)
    mosquitto.start_bridge("retain = false")
    user.expect_messages(DISCOVERY)
    mosquitto.bridge.stop(kill=True)
    user.expect(BRIDGE_AVAILABILITY, "offline")
    assert stored(mosquitto) == {}
