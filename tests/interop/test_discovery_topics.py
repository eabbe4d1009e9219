"""Which topics discovery takes, and where it hears of Home Assistant's start."""

import json

import pytest
from programs import eventually
from user import User, stored

RELEASED_NAME = {"a/b": "a-b", "a_b": "a-b", "東京": "------", "大阪": "------"}
QUIET = 1.5  # seconds; a document waits one second for further changes


def released_topics(base):
    start = f"homeassistant/device/{RELEASED_NAME[base]}"
    return {
        f"{base}/d": f"{start}_d/config",
        f"{base}/all": f"{start}_all/config",
        f"{base}/bridge/main": f"{start}-bridge-main/config",
    }


def device_in(document):
    return json.loads(document)["device"]["identifiers"]


def launch(site, base):
    site.add_display("d", "panoramic")
    config = site.configure(
        f"base_topic = '{base}'\nclient_id = '{base.encode().hex()}'", file=f"{base.encode().hex()}"
    )
    return site.launch_bridge(config)


def wait_until_announced(user, *bases):
    wanted = {device for base in bases for device in released_topics(base)}
    eventually(
        lambda: wanted <= {device_in(each.payload) for each in user.messages if each.payload and not each.retain},
        lambda: user.explain(f"the documents of {wanted}"),
    )


def settled_topics(site, user, *bases):
    """Each device's one topic, once the bridges have stopped changing them."""
    wait_until_announced(user, *bases)
    user.wait_for_quiet("homeassistant/", QUIET)
    held = [(device_in(document), topic) for topic, document in stored(site, "homeassistant/#").items()]
    assert sorted(device for device, _ in held) == sorted(d for base in bases for d in released_topics(base)), held
    return dict(held)


@pytest.mark.parametrize("at_once", [False, True], ids=["in_turn", "at_once"])
@pytest.mark.parametrize(("first", "second"), [("東京", "大阪"), ("a/b", "a_b")], ids=["japanese", "punctuation"])
def test_base_topics_that_read_alike_get_their_own_topics_for_good(mosquitto, first, second, at_once):
    user = User(mosquitto, ["homeassistant/#"])
    bridges = [launch(mosquitto, first)]
    if not at_once:
        wait_until_announced(user, first)
    bridges.append(launch(mosquitto, second))
    topics = settled_topics(mosquitto, user, first, second)
    if at_once:
        assert released_topics(first)[f"{first}/d"] in topics.values()
    else:
        assert released_topics(first).items() <= topics.items()

    for bridge in bridges:
        bridge.stop()
    user = User(mosquitto, ["homeassistant/#"])
    launch(mosquitto, second)
    wait_until_announced(user, second)
    launch(mosquitto, first)
    assert settled_topics(mosquitto, user, first, second) == topics


def test_bridges_without_a_rival_keep_the_released_topics(mosquitto):
    user = User(mosquitto, ["homeassistant/#"])
    launch(mosquitto, "a_b")
    launch(mosquitto, "大阪")
    assert settled_topics(mosquitto, user, "a_b", "大阪") == released_topics("a_b") | released_topics("大阪")


@pytest.mark.parametrize(
    ("setting", "birth_topic"),
    [
        ("", "homeassistant/status"),
        ("", "ha/status"),
        ("status_topic = 'hass/birth'", "hass/birth"),
    ],
)
def test_a_birth_message_brings_discovery_again(mosquitto, setting, birth_topic):
    mosquitto.add_display("d", "panoramic")
    user = User(mosquitto)
    mosquitto.start_bridge(f"[homeassistant]\ndiscovery_prefix = 'ha'\n{setting}")
    user.expect_messages("ha/device/display2mqtt_d/config")
    user.check_obeys("d")
    earlier = len(user.on("ha/device/display2mqtt_d/config"))
    user.publish(birth_topic, "online")
    assert (
        "power"
        in json.loads(user.expect_messages("ha/device/display2mqtt_d/config", earlier + 1)[-1].payload)["components"]
    )


def test_a_restart_blanks_no_document(mosquitto):
    """Home Assistant would delete the device."""
    user = User(mosquitto, ["homeassistant/#"])
    bridge = launch(mosquitto, "a_b")
    wait_until_announced(user, "a_b")
    bridge.stop()
    user = User(mosquitto, ["homeassistant/#"])
    launch(mosquitto, "a_b")
    settled_topics(mosquitto, user, "a_b")
    assert [message.topic for message in user.messages if not message.payload] == []
