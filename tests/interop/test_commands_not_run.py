"""Commands that are stale, empty or meaningless run nothing, and get the results that are due."""

import http.client
import itertools
import json
import os
import signal
import string
import time
from urllib.parse import urlsplit

import pytest
from brokers import MosquittoSite
from user import User


def outcomes(results):
    return [(result["property"], result.get("error", result["status"])) for result in results]


def test_commands_that_came_during_a_standstill_expire(mosquitto):
    display = mosquitto.add_display("d", "panoramic", "command_timeout = 2")
    user = User(mosquitto)
    mosquitto.start_bridge("keepalive = 60\n[http]\nlisten = 0")
    page = http.client.HTTPConnection(urlsplit(mosquitto.bridge.expect("the status page is at ")).netloc, timeout=90)
    user.expect_online("d")

    mosquitto.bridge.process.send_signal(signal.SIGSTOP)
    os.waitpid(mosquitto.bridge.process.pid, os.WUNTRACED)
    user.publish("display2mqtt/d/volume/set", "90")
    page.request("POST", "/api/displays/d/brightness/set", "91")
    time.sleep(5)
    mosquitto.bridge.process.send_signal(signal.SIGCONT)
    assert outcomes(json.load(page.getresponse())) == [("brightness", "expired")]
    assert sorted(outcomes(user.results("d", at_least=2))) == [("brightness", "expired"), ("volume", "expired")]

    user.check_obeys("d", 40)
    page.request("POST", "/api/displays/d/brightness/set", "41")
    assert outcomes(json.load(page.getresponse())) == [("brightness", "ok")]
    display.expect("brightness 41")
    assert display.lines_with("volume 90") + display.lines_with("brightness 91") == []


def test_message_expiry_ends_a_command_that_waits_for_a_warm_up(each_site):
    display = each_site.add_display("d", "panoramic", options=("--standby", "--warmup", "4s"))
    user = User(each_site)
    each_site.start_bridge()
    user.expect("display2mqtt/d/power/state", "OFF")
    user.publish("display2mqtt/d/power/set", "ON")
    user.publish("display2mqtt/d/volume/set", "90", MessageExpiryInterval=2)
    user.publish("display2mqtt/d/brightness/set", "41", MessageExpiryInterval=300)

    assert dict(outcomes(user.results("d", at_least=3))) == {"power": "ok", "volume": "expired", "brightness": "ok"}
    display.expect("brightness 41")
    assert display.lines_with("volume 90") == []


def test_an_empty_command_is_an_invalid_value(each_site):
    display = each_site.add_display("d", "panoramic")
    user = User(each_site)
    each_site.start_bridge()
    user.expect_online("d")
    user.publish("display2mqtt/d/volume/set", "")
    user.publish("display2mqtt/d/auto_adjust/set", "")
    user.check_obeys("d")
    assert outcomes(user.results("d")) == [
        ("volume", "invalid_value"),
        ("auto_adjust", "invalid_value"),
        ("volume", "ok"),
    ]
    assert display.lines_with("auto_adjust") == []

    user.command("d", "auto_adjust", "now")
    display.expect("auto_adjust")


@pytest.mark.parametrize("mqtt", ["5", "3.1.1"])
def test_a_retained_command_and_its_clearing_run_nothing(each_site, proxy_to, mqtt):
    display = each_site.add_display("d", "panoramic")
    user = User(each_site)
    commands = {"display2mqtt/d/volume/set": "90", "display2mqtt/d/auto_adjust/set": "now"}
    for topic, payload in commands.items():
        user.publish(topic, payload, retain=True)
    each_site.start_bridge(url=proxy_to(each_site, mqtt=mqtt).url)
    user.expect_online("d")
    for topic in commands:
        each_site.bridge.expect(f"ignoring the retained command on {topic}")
        user.publish(topic, "", retain=True)
    # Only MQTT 5 marks one that arrives live, and Artemis does not for a filter with a wildcard.
    marked = mqtt == "5" and isinstance(each_site, MosquittoSite)
    if marked:
        user.publish("display2mqtt/d/mute/set", "ON", retain=True)

    user.check_obeys("d")
    taken_for_empty = [("volume", "invalid_value"), ("auto_adjust", "invalid_value")] if mqtt == "5" else []
    assert outcomes(user.results("d")) == ([] if marked else taken_for_empty) + [("volume", "ok")]
    display.expect("volume 40")
    assert [line for word in ("volume 90", "auto_adjust", "mute") for line in display.lines_with(word)] == []


def test_many_unknown_keys_give_one_error_for_each_display(mosquitto):
    displays = mosquitto.add_fleet(3, "panoramic")
    user = User(mosquitto)
    mosquitto.start_bridge()
    user.expect_online(*displays)
    keys = [key for pair in itertools.product(string.ascii_lowercase, repeat=2) if (key := "".join(pair)) != "id"]
    user.publish("display2mqtt/all/set", json.dumps(dict.fromkeys(keys[:500], 0), separators=(",", ":")))
    for display in displays:
        user.check_obeys(display)
        statuses = [result["status"] for result in user.results(display)]
        assert (statuses.count("error"), statuses.count("ok")) == (1, 1)
