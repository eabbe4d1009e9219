"""The files and retained topics of version 0.2.0, in tests/released, open whole."""

import json
import re

import pytest
from programs import eventually
from released_site import BASE, RELEASED, mute_the_lobby, start_released_site
from user import User, expect_stored, stored

LEFT = dict(line.split(" ", 1) for line in (RELEASED / "retained.txt").read_text("utf-8").splitlines())
RUNNING = {topic: "online" if topic.endswith("/availability") else payload for topic, payload in LEFT.items()}
# These follow from the lobby's mute, which cannot be read. The broker keeps its own topic; the bridge need not know it.
FROM_MUTE = {f"{BASE}/lobby/state": "mute", f"{BASE}/ground-floor/state": "mute"}
MUTE, GROUP_MUTE = f"{BASE}/lobby/mute/state", f"{BASE}/ground-floor/mute/state"
DISPLAYS = ("lobby", "board", "cafe", "cellar")
HEALTH = f"{BASE}/bridge/east/health"
TABLE = re.compile(r'\{\{ (\{".*"\})(\.get\(.*)')
QUIET = 2  # seconds; a document waits one second for further changes


def differences(old, new, place):
    """An object may gain keys, and a list of options may grow, as may the table in a template."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place} lacks {key}"
            elif place != HEALTH and value != "0.2.0":
                yield from differences(value, new[key], f"{place} {key}")
    elif place.endswith(" options") and isinstance(new, list):
        yield from (f"{place} lacks {option}" for option in old if option not in new)
    elif place.endswith("_template") and all(tables := [TABLE.fullmatch(str(each)) for each in (old, new)]):
        yield from differences(*({"table": json.loads(table[1]), "use": table[2]} for table in tables), place)
    elif json.dumps(old) != json.dumps(new):
        yield f"{place} is {new!r}, not {old!r}"


def parsed(topics):
    return {topic: json.loads(text) if text.startswith("{") else text for topic, text in topics.items()}


def expect_all(wanted, read):
    def missed():
        found = parsed(read())
        return [each for topic, old in wanted.items() for each in differences(old, found.get(topic), topic)]

    eventually(lambda: not missed(), lambda: "\n".join(missed()))


def without_mute(topics):
    rest = {topic: payload for topic, payload in parsed(topics).items() if topic not in (MUTE, GROUP_MUTE)}
    for topic, key in FROM_MUTE.items():
        del rest[topic][key]
    return rest


@pytest.fixture
def user(mosquitto):
    """Its broker holds what 0.2.0 left. It hears only what is published from now on."""
    loader = User(mosquitto)
    for topic, payload in LEFT.items():
        loader.publish(topic, payload, retain=True)
    user = User(mosquitto)
    eventually(lambda: user.latest == LEFT)
    user.latest.clear()
    user.messages.clear()
    return user


def test_the_files_give_the_same_topics_on_an_empty_broker(mosquitto):
    start_released_site(mosquitto)
    mute_the_lobby(mosquitto)
    expect_all(parsed(RUNNING), lambda: stored(mosquitto))


def test_an_upgrade_keeps_every_topic_and_what_cannot_be_read(mosquitto, user):
    start_released_site(mosquitto)
    expect_all(without_mute(RUNNING), user.latest.copy)
    user.wait_for_quiet("ha/", QUIET)

    held = stored(mosquitto)
    assert held.get(MUTE) == "true"
    assert {topic for topic in held if topic.startswith("ha/")} == {topic for topic in LEFT if topic.startswith("ha/")}
    expect_all(without_mute(RUNNING), lambda: stored(mosquitto))
    # Home Assistant deletes a device whose document is blank, if only for a moment.
    documents = [f"ha/device/campus-av_{display}/config" for display in DISPLAYS]
    assert all(message.payload for topic in documents for message in user.expect_messages(topic))


def test_commands_work_after_an_upgrade(mosquitto, user):
    start_released_site(mosquitto)
    for display in DISPLAYS:
        user.expect(f"{BASE}/{display}/availability", "online")
    for target, payload, state, value in [
        ("lobby/mute", "false", "lobby/mute", "false"),
        ("lobby/input", "8", "lobby/input", "vga1"),
        ("lobby/input", "Signage player", "lobby/input", "hdmi1"),
        ("board/input", "46", "board/input", "usb_c1"),
        ("board/touch_lock", "ON", "board/touch_lock", "true"),
        ("cafe/input", "Laptop", "cafe/input", "hdmi2"),
        ("cellar/volume", "7", "cellar/volume", "7"),
        ("ground-floor/volume", "12", "cafe/volume", "12"),
    ]:
        user.publish(f"{BASE}/{target}/set", payload)
        user.expect(f"{BASE}/{state}/state", value)
    expect_stored(mosquitto, f"{BASE}/lobby/volume/state", "12")

    for display, name, value, error in [
        ("board", "volume", "61", "invalid_value"),
        ("lobby", "brightness", "5", "not_allowed"),
        ("cellar", "input", "hdmi1", "not_allowed"),
    ]:
        user.publish(f"{BASE}/{display}/{name}/set", value)
        user.expect_part(f"{BASE}/{display}/result", f'"error":"{error}"')


def test_a_display_that_left_with_the_upgrade_is_cleared(mosquitto, user):
    gone = {topic for topic in LEFT if "cafe/" in topic or "menus/" in topic}  # It was that group's only member.
    assert {f"{BASE}/cafe/fan_speed/state", "ha/device/campus-av_menus/config"} <= gone
    start_released_site(mosquitto, without="cafe")
    eventually(lambda: not gone & set(stored(mosquitto)), lambda: gone & set(stored(mosquitto)))
    user.wait_for_quiet("ha/", QUIET)
    kept = set(LEFT) - gone - {GROUP_MUTE}
    eventually(lambda: kept <= set(stored(mosquitto)), lambda: kept - set(stored(mosquitto)))
