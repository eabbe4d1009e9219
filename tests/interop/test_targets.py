"""Schedules and desired states, on a Mosquitto that allows only what deploy/mosquitto.acl does."""

import getpass
import json
import signal
import time

import pytest
from hours import desire, expect_target, hours_from_now, schedule, zone_where_soon
from programs import PROGRAM, ROOT, Site, eventually
from user import BASE, User

NEXT_EDGE = f"{BASE}/lobby/next_edge/state"
OPEN = {"power": "ON", "input": "hdmi2"}
RELEASED_ACL = """
user display2mqtt
topic read display2mqtt/+/set
topic read display2mqtt/+/+/set
topic read display2mqtt/+/+/get
topic write display2mqtt/+/state
topic write display2mqtt/+/+/state
topic write display2mqtt/+/result
topic write display2mqtt/+/telemetry
topic write display2mqtt/bridge/+/+
topic readwrite display2mqtt/+/availability
topic readwrite display2mqtt/+/info
topic readwrite homeassistant/device/+/config
topic read display2mqtt/bridge/+/info
topic read homeassistant/status
topic write replies/#

user operator
topic read display2mqtt/#
topic write display2mqtt/+/set
topic write display2mqtt/+/+/set
topic write display2mqtt/+/+/get
"""


class Office(Site):
    """It has been open for two hours, but the lobby's display is in standby."""

    def __init__(self, acl):
        # Started by root, Mosquitto would become a user who may not read the file.
        super().__init__(f"user {getpass.getuser()}\nacl_file {acl}\nlog_type all\n")
        self.lobby = self.add_display("lobby", "philips-sicp", "schedule = 'office'\nwatts = 2000", ["--standby"])
        hours, _, self.closing = hours_from_now(-2, 6)
        self.write_schedule(hours)
        self.user = User(self, name="operator")

    def write_schedule(self, hours, zone="UTC"):
        self.tables["office"] = schedule("office", hours, "power = 'ON', input = 'hdmi2'", zone)
        self.config = self.configure("username = 'display2mqtt'")

    def close_soon(self):
        """Has the running bridge close in a few seconds, and returns when that is."""
        zone, closing = zone_where_soon(self, 19, seconds=4)
        self.write_schedule("daily 07:00-19:00", zone)
        self.bridge.process.send_signal(signal.SIGHUP)
        return closing

    def open(self):
        self.launch_bridge(self.config, TZDIR=str(self.folder))

    def expect_switched_off(self):
        """The simulator says so at its start too."""
        eventually(lambda: len(self.lobby.lines_with("power OFF")) == 2, self.bridge.output)

    def events(self, at_least):
        messages = self.user.expect_messages(f"{BASE}/lobby/event", at_least)
        return [(event["property"], event["to"], event["cause"]) for event in (json.loads(m.payload) for m in messages)]


@pytest.fixture
def office():
    with Office(ROOT / "deploy/mosquitto.acl") as site:
        site.open()
        expect_target(site.user, "lobby", values=OPEN, source="schedule:office", reached=True)
        yield site
        assert site.broker.lines_with("Denied") == []


def test_a_desired_state_reaches_a_display_that_was_away(office):
    user = office.user
    office.lobby.stop()
    user.expect(f"{BASE}/lobby/availability", "offline")
    desire(user, "lobby", volume=17)
    expect_target(user, "lobby", source="desired:lobby", reached=False)
    address = office.lobby.port.removeprefix("tcp://")
    back = office.start(PROGRAM, "simulate", "--protocol", "philips-sicp", "--listen", address)
    expect_target(user, "lobby", values=OPEN | {"volume": 17}, reached=True)
    assert len(back.lines_with("volume 17")) == len(back.lines_with("input hdmi2")) == 1
    eventually(lambda: ("volume", 17, "desired") in office.events(1), lambda: office.events(1))
    assert user.results("lobby") == []


def test_a_locked_notice_overrides_everybody_until_it_is_withdrawn(office):
    user = office.user
    desire(user, "all", power="ON", input="hdmi1", locked=True)
    expect_target(user, "lobby", source="desired:all", locked=["power", "input"], reached=True)
    assert user.command("lobby", "power", "OFF")["error"] == "overridden"
    user.check_obeys("lobby")
    office.lobby.type("input dvi1")
    office.events(at_least=7)
    desire(user, "all")
    expect_target(user, "lobby", values=OPEN, source="schedule:office", locked=None, reached=True)
    assert office.events(at_least=8) == [
        ("power", "ON", "schedule"),
        ("input", "hdmi2", "schedule"),
        ("input", "hdmi1", "desired"),
        ("power", "OFF", "command"),
        ("volume", 40, "command"),
        ("input", "dvi1", "display"),
        ("input", "hdmi1", "desired"),
        ("input", "hdmi2", "schedule"),
    ]
    assert user.command("lobby", "power", "OFF")["status"] == "ok"


def test_a_restart_repeats_no_edge_but_catches_up_a_missed_one_and_counts_on(office):
    user, counts = office.user, [f"{BASE}/lobby/{name}/state" for name in ("on_hours", "estimated_energy")]

    def has_counted():
        user.publish(f"{BASE}/lobby/on_hours/get", "")
        return all(float(user.latest.get(topic, 0)) > 0 for topic in counts)

    eventually(has_counted, pause=0.2)
    office.bridge.stop()
    office.lobby.type("input dvi1")
    office.open()
    expect_target(user, "lobby", reached=True, changed=["input"])
    user.check_obeys("lobby")
    assert len(office.lobby.lines_with("input hdmi2")) == 1

    closing = office.close_soon()
    eventually(lambda: user.latest[NEXT_EDGE] != office.closing.isoformat())
    office.bridge.stop()
    eventually(lambda: time.time() > closing)
    office.open()
    expect_target(user, "lobby", values={"power": "OFF"}, reached=True)
    office.expect_switched_off()
    for topic in counts:
        readings = [float(message.payload) for message in user.on(topic)]
        assert readings == sorted(readings)


def test_a_reload_takes_new_hours(office):
    office.user.expect(NEXT_EDGE, office.closing.isoformat())
    hours, opening, _ = hours_from_now(2, 6)
    office.write_schedule(hours)
    office.bridge.process.send_signal(signal.SIGHUP)
    office.expect_switched_off()
    office.user.expect(NEXT_EDGE, opening.isoformat())


def test_an_edge_comes_while_the_broker_is_down(office):
    office.broker.stop(kill=True)
    closing = office.close_soon()
    office.expect_switched_off()
    assert time.time() >= closing
    office.start_broker()
    expect_target(User(office, name="collector"), "lobby", values={"power": "OFF"}, reached=True)


def test_commands_and_schedules_work_with_the_acl_of_the_last_release(tmp_path):
    (tmp_path / "acl").write_text(RELEASED_ACL)
    with Office(tmp_path / "acl") as site:
        site.open()
        site.user.expect(f"{BASE}/lobby/input/state", "hdmi2")
        for leaf in ("target", "event"):
            site.bridge.expect_line("not authorized", f"{BASE}/lobby/{leaf}")
        for volume in range(1, 11):
            site.user.check_obeys("lobby", volume)
        assert len(site.bridge.lines_with("connected to")) == 1
        assert len(site.bridge.lines_with("/event")) == 1, site.bridge.output()
