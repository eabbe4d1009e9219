"""docs/asyncapi.yaml against what the bridge really sends."""

import json
import re
import subprocess

import yaml
from bacnet_clients import free_udp_port
from bacnet_numbers import objects_of
from bacnet_site import INSTANCE, bacnet_table
from hours import desire, expect_target, hours_from_now, schedule
from jsonschema import Draft7Validator
from programs import PROTOCOLS, ROOT, eventually
from user import User

FILE = ROOT / "docs/asyncapi.yaml"
DOCUMENT = yaml.safe_load(FILE.read_text())

PARSE = """
const { Parser } = require("@asyncapi/parser");
new Parser().validate(require("fs").readFileSync(0, "utf8")).then((findings) => {
  console.log(JSON.stringify(findings.filter((finding) => finding.severity === 0).map((finding) => finding.message)));
});
"""


def parser_errors(text):
    return json.loads(subprocess.check_output(["node", "-e", PARSE], input=text, text=True))


def channel_of(topic):
    """Where two addresses fit, the one with fewer parameters is meant."""
    fitting = [
        (channel["address"].count("{"), name)
        for name, channel in DOCUMENT["channels"].items()
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", channel["address"]), topic)
    ]
    assert fitting, f"{topic} is not described"
    return min(fitting)[1]


def errors_in(topic, text):
    (message,) = DOCUMENT["channels"][channel_of(topic)]["messages"].values()
    payload = json.loads(text) if message.get("contentType") == "application/json" else text
    validator = Draft7Validator({"allOf": [message["payload"]], "components": DOCUMENT["components"]})
    return [error.message for error in validator.iter_errors(payload)]


def test_the_official_parser_accepts_it():
    assert parser_errors(FILE.read_text()) == []
    assert parser_errors(FILE.read_text().replace("action: send", "action: shout")) != []


def test_a_wrong_message_would_be_noticed():
    assert errors_in("display2mqtt/a/result", '{"property":"x","value":1,"status":"error"}')
    assert errors_in("display2mqtt/a/telemetry", '{"timestamp":1,"up":1,"input":"hdmi1"}')
    assert errors_in("display2mqtt/a/target", '{"values":{},"source":"office","reached":true,"bridge":"main"}')
    assert errors_in("display2mqtt/a/state", '{"on_hours":1.5,"volume":1.5}')


def use_targets(site, device):
    """Brings about every key of a target, and every kind and cause of event."""
    user, display = User(site), site.displays["timed"]
    expect_target(user, "timed", reached=True)
    desire(user, "timed", volume=9, tint=3, locked=True, until="2099-01-01T00:00:00Z", restore_after="15m")
    expect_target(user, "timed", source="desired:timed", reached=True, lacks=["tint"])
    assert user.command("timed", "volume", 10)["error"] == "overridden"
    device.write(objects_of("timed", 1)["timed.brightness_command"], 21, priority=8)
    user.expect_part("display2mqtt/timed/event", '"cause":"bacnet"')
    display.type("input dvi1")
    expect_target(user, "timed", changed=["input"])
    for temperature, cause in [(90, "too_hot"), (30, "ok")]:
        display.type(f"temperature {temperature}")
        user.expect_part("display2mqtt/timed/event", f'"to":"{cause}"')

    def has_decimals():
        user.publish("display2mqtt/timed/on_hours/get", "")
        documents = [user.latest.get(f"display2mqtt/timed/{leaf}", "{}") for leaf in ("state", "telemetry")]
        return all(json.loads(document).get("on_hours", 0) % 1 for document in documents)

    eventually(has_decimals, pause=0.5)


def test_every_message_is_described_and_every_channel_is_used(site, bacpypes):
    for protocol in PROTOCOLS:
        site.add_display(protocol, protocol, "area = 'Lobby'\ngroups = ['floor']", ["--later-firmware"])
    site.add_display("basic", "k-ascii", "input_names = { hdmi1 = 'Player' }", ["--lacks", "tint"])
    site.tables["office"] = schedule("office", hours_from_now(-2, 6)[0], "power = 'ON', input = 'hdmi2'")
    site.add_display("timed", "k-ascii", "schedule = 'office'\nwatts = 2000\nnumber = 1", ["--lacks", "tint"])
    messages = site.watch()
    address = f"127.0.0.1:{free_udp_port()}"
    site.start_bridge(f"[telemetry]\ninterval = '1s'\n{bacnet_table(address)}")
    eventually(lambda: any(b'"lacks":["tint"]' in m.payload and "/basic/" in m.topic for m in messages))
    site.publish("display2mqtt/floor/set", '{"volume":49,"tint":7,"mute":true,"aspect":"odd","id":"scene"}')
    site.publish("display2mqtt/basic/set", "{}")
    site.publish("display2mqtt/basic/key/set", "up")
    site.publish("display2mqtt/basic/model/get", "")
    eventually(lambda: sum(m.topic.endswith("/result") for m in messages) == 4 * len(PROTOCOLS) + 3)
    eventually(lambda: any(b"command_latency_mean_ms" in message.payload for message in messages))
    use_targets(site, bacpypes.find(INSTANCE, address))
    site.bridge.stop()

    operations = {
        operation["channel"]["$ref"].split("/")[-1]: operation for operation in DOCUMENT["operations"].values()
    }
    for message in list(messages):
        assert message.retain == operations[channel_of(message.topic)]["bindings"]["mqtt"]["retain"], message.topic
        assert errors_in(message.topic, message.payload.decode()) == [], message.topic
    assert {channel_of(message.topic) for message in messages} == set(DOCUMENT["channels"])
    sent = {
        name: [json.loads(m.payload) for m in messages if m.topic.endswith(f"/{name}")] for name in ("target", "event")
    }
    for name, payloads in sent.items():
        assert set().union(*payloads) == set(DOCUMENT["components"]["schemas"][name]["properties"])
    for key in ("event", "cause"):
        described = DOCUMENT["components"]["schemas"]["event"]["properties"][key]["enum"]
        assert {event[key] for event in sent["event"]} == set(described)
