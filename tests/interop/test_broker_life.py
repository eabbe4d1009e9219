"""The bridge's ordinary life on each broker."""

import json

import pytest
from programs import eventually
from user import BRIDGE_AVAILABILITY, User, expect_stored, stored


@pytest.mark.parametrize("mqtt", ["5", "3.1.1"])
def test_commands_are_obeyed_and_a_kill_leaves_the_will(each_site, proxy_to, mqtt):
    display = each_site.add_display("d", "panoramic")
    user = User(each_site)
    each_site.start_bridge(url=proxy_to(each_site, mqtt=mqtt).url)
    assert each_site.bridge.lines_with(f"with MQTT {mqtt}")
    user.expect_online("d")
    user.check_obeys("d", 33)
    display.expect("volume 33")
    expect_stored(each_site, "display2mqtt/d/volume/state", "33")
    expect_stored(each_site, BRIDGE_AVAILABILITY, "online")

    def kill():
        if each_site.bridge.process.poll() is not None:
            each_site.start_bridge(url=proxy_to(each_site, mqtt=mqtt).url)
        each_site.bridge.stop(kill=True)

    user.expect_will(kill)
    expect_stored(each_site, BRIDGE_AVAILABILITY, "offline")


def test_a_response_topic_gets_the_result_with_its_correlation_data(each_site):
    each_site.add_display("d", "panoramic")
    user = User(each_site)
    each_site.start_bridge()
    user.expect_online("d")
    user.publish("display2mqtt/d/volume/set", "33", ResponseTopic="replies/7", CorrelationData=b"\0\xff7")
    [response] = user.expect_messages("replies/7")
    assert response.properties.CorrelationData == b"\0\xff7"
    assert json.loads(response.payload) == {"property": "volume", "value": 33, "status": "ok", "display": "d"}


def test_a_broker_that_forgets_gets_everything_again(each_site):
    display = each_site.add_display("d", "panoramic")
    each_site.start_bridge()
    eventually(lambda: "homeassistant/device/display2mqtt_d/config" in stored(each_site))
    before = set(stored(each_site))

    each_site.broker.stop(kill=True)
    display.type("volume 7")
    each_site.start_broker()
    expect_stored(each_site, "display2mqtt/d/volume/state", "7")
    eventually(lambda: before <= set(stored(each_site)), lambda: before - set(stored(each_site)))
    User(each_site).check_obeys("d")


def test_leftovers_of_a_removed_display_are_cleared(each_site):
    """With No Local, Artemis also withholds the retained messages of an earlier run with this client id."""

    def topics_of(name):
        return [topic for topic in stored(each_site) if f"{name}/" in topic]

    for name in ("kept", "gone"):
        each_site.add_display(name, "panoramic")
    each_site.start_bridge()
    eventually(lambda: len(stored(each_site, "homeassistant/device/+/config")) == 4)  # with the bridge and `all`
    each_site.bridge.stop()
    expect_stored(each_site, BRIDGE_AVAILABILITY, "offline")
    kept = topics_of("kept")
    assert "display2mqtt/gone/info" in topics_of("gone")

    del each_site.tables["gone"]
    each_site.start_bridge()
    eventually(lambda: not topics_of("gone"), lambda: topics_of("gone"))
    assert set(kept) <= set(topics_of("kept"))
