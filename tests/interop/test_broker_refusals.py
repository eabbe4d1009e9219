"""A broker that refuses, ignores or hangs up on what the bridge sends."""

import re

import pytest
from packets import NOT_AUTHORIZED, QUOTA_EXCEEDED
from programs import eventually
from proxy import HANG_UP, SILENCE, larger_than, publish_on, subscription_to
from user import User, expect_stored, stored

VOLUME = "display2mqtt/d/volume/state"
SETTLED = 4  # seconds; discovery goes out one second into a connection


@pytest.fixture
def proxy(mosquitto, proxy_to):
    return proxy_to(mosquitto)


@pytest.fixture
def user(mosquitto, proxy):
    """The user of a bridge that is at work behind the proxy."""
    mosquitto.add_display("d", "panoramic")
    user = User(mosquitto)
    mosquitto.start_bridge("keepalive = 3", proxy.url)
    user.expect_online("d")
    user.check_obeys("d", 20)
    return user


def test_a_refused_state_is_sent_again(mosquitto, proxy, user):
    rule = proxy.answer(publish_on(VOLUME, b"33"), QUOTA_EXCEEDED, times=1)
    assert user.command("d", "volume", 33)["status"] == "ok"
    expect_stored(mosquitto, VOLUME, "33")
    assert rule.hits == len(proxy.connections) == 1


def test_a_refused_state_does_not_return_over_a_newer_one(mosquitto, proxy, user):
    rule = proxy.answer(publish_on(VOLUME, b"33"), QUOTA_EXCEEDED, times=1)
    user.command("d", "volume", 33)
    user.check_obeys("d", 34)
    # Once a later refusal has been made good, the earlier one has had its turn.
    proxy.answer(publish_on("display2mqtt/d/mute/state", b"ON"), QUOTA_EXCEEDED, times=1)
    user.command("d", "mute", "ON")
    expect_stored(mosquitto, "display2mqtt/d/mute/state", "ON")
    assert rule.hits == 1
    assert stored(mosquitto, VOLUME) == {VOLUME: "34"}


def test_a_refused_result_is_sent_again(proxy, user):
    rule = proxy.answer(publish_on("display2mqtt/d/result"), QUOTA_EXCEEDED, times=1)
    user.check_obeys("d", 33)
    user.check_obeys("d", 34)
    assert [result["value"] for result in user.results("d")] == [20, 33, 34]
    assert rule.hits == len(proxy.connections) == 1


def test_what_is_never_acknowledged_is_sent_again(mosquitto, proxy, user):
    rules = [proxy.answer(publish_on(topic, b"33"), SILENCE, times=1) for topic in (VOLUME, "display2mqtt/d/result")]
    assert user.command("d", "volume", 33)["status"] == "ok"
    expect_stored(mosquitto, VOLUME, "33")
    assert [rule.hits for rule in rules] == [1, 1]
    user.check_obeys("d")


def test_a_refused_command_subscription_is_logged_with_its_reason(mosquitto, proxy):
    mosquitto.add_display("d", "panoramic")
    proxy.answer(subscription_to("display2mqtt/+/+/set"), NOT_AUTHORIZED)
    bridge = mosquitto.launch_bridge(mosquitto.configure(url=proxy.url))
    assert re.search("not authori[sz]ed", bridge.expect_line("display2mqtt/+/+/set"), re.IGNORECASE)


def check_it_settles(site, proxy, displays, named):
    user = User(site)
    site.launch_bridge(site.configure(url=proxy.url)).expect_line(named)
    eventually(
        lambda: proxy.connections and proxy.connections[-1].age() > SETTLED,
        lambda: user.explain(f"a lasting connection, after {len(proxy.connections)}"),
    )
    connections = len(proxy.connections)
    user.expect_online(*displays)
    user.check_obeys(displays[0], 41)
    user.check_obeys(displays[-1], 42)
    assert len(proxy.connections) == connections


@pytest.mark.parametrize("count", [1, 50])
@pytest.mark.parametrize("chosen", [publish_on, subscription_to])
def test_a_broker_that_hangs_up_on_discovery(mosquitto, proxy_to, chosen, count):
    proxy = proxy_to(mosquitto, mqtt="3.1.1")
    rule = proxy.answer(chosen("homeassistant/"), HANG_UP)
    check_it_settles(mosquitto, proxy, mosquitto.add_fleet(count, "panoramic"), named="homeassistant/")
    assert rule.hits > 0


def test_a_broker_that_hangs_up_above_a_size_that_it_cannot_announce(mosquitto, proxy_to):
    proxy = proxy_to(mosquitto, mqtt="3.1.1")
    rule = proxy.answer(larger_than(4000), HANG_UP)
    check_it_settles(mosquitto, proxy, mosquitto.add_fleet(1, "panoramic"), named="homeassistant/")
    assert rule.hits > 0
