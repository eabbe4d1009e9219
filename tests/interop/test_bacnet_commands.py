"""Outputs, their priorities and their rank among targets, and changes of value."""

import json

import bacnet_numbers as n
import pytest
from bacnet_clients import refusal
from bacnet_site import INSTANCE, OBJECTS, changes
from programs import eventually
from user import BASE, BRIDGE_AVAILABILITY, User

VOLUME, COMMAND = OBJECTS["lobby.volume"], OBJECTS["lobby.volume_command"]


def slots(device, target=COMMAND):
    values = device.read_list(target, n.PRIORITY_ARRAY)
    assert len(values) == 16
    return {priority: value for priority, value in enumerate(values, 1) if value is not None}


def test_the_highest_priority_commands_the_display(office, each_client):
    device = office.start(each_client)
    assert (slots(device), device.read(COMMAND, n.RELINQUISH_DEFAULT)) == ({}, device.read(VOLUME))

    device.write(COMMAND, 11)
    device.expect(VOLUME, 11)
    device.write(COMMAND, 22, priority=8)
    device.expect(VOLUME, 22)
    device.write(COMMAND, 33, priority=12)
    assert (slots(device), device.read(COMMAND)) == ({8: 22, 12: 33, 16: 11}, 22)
    device.write(COMMAND, None, priority=12)
    device.write(COMMAND, None, priority=8)
    device.expect(VOLUME, 11)
    device.write(COMMAND, None, priority=16)
    assert (slots(device), device.read(COMMAND)) == ({}, 11)

    device.write_many({OBJECTS["lobby.input_command"]: 2, OBJECTS["lobby.mute_command"]: 1}, priority=10)
    device.expect(OBJECTS["lobby.input"], 2)
    device.expect(OBJECTS["lobby.mute"], 1)
    assert sorted(office.lobby.output().splitlines()[1:]) == sorted(
        ["1 volume 11", "1 volume 22", "1 volume 11", "1 input hdmi2", "1 mute ON"]
    )
    assert office.menu.output().splitlines()[1:] == []


def test_a_change_with_the_remote_stands_until_the_next_write(office, bacpypes):
    device = office.start(bacpypes)
    device.write(COMMAND, 21, priority=8)
    device.expect(VOLUME, 21)
    office.lobby.type("volume 61")
    device.expect(VOLUME, 61)
    device.write(OBJECTS["lobby.mute_command"], 1, priority=8)
    device.expect(OBJECTS["lobby.mute"], 1)
    assert (device.read(VOLUME), device.read(COMMAND)) == (61, 21)
    device.write(COMMAND, 21, priority=8)
    device.expect(VOLUME, 21)


def test_a_group_commands_its_members(office, each_client):
    device = office.start(each_client)
    device.write(OBJECTS["hall.volume_command"], 15, priority=8)
    for name in ("lobby", "menu", "hall"):
        device.expect(OBJECTS[f"{name}.volume"], 15)
    assert slots(device) == {}

    device.write(COMMAND, 25, priority=16)
    device.expect(VOLUME, 25)
    device.write(OBJECTS["hall.volume_command"], 35, priority=8)
    device.expect(VOLUME, 35)
    device.write(OBJECTS["hall.volume_command"], None, priority=8)
    device.expect(VOLUME, 25)
    device.write(OBJECTS["hall.power_command"], 0, priority=8)
    device.expect(OBJECTS["hall.power"], 0)
    assert changes(office.lobby, "power") == changes(office.menu, "power") == ["OFF"]


def test_bad_writes_are_refused(office, each_client):
    device = office.start(each_client)
    past_the_last = device.read(OBJECTS["lobby.input"], n.NUMBER_OF_STATES) + 1
    for point, value in [("volume", 100.25), ("volume", -1), ("power", 2), ("input", 0), ("input", past_the_last)]:
        assert refusal(device.write, OBJECTS[f"lobby.{point}_command"], value, 8) == n.OUT_OF_RANGE
    assert refusal(device.write, COMMAND, 5, 8, tag=n.UNSIGNED) == n.WRONG_DATATYPE
    assert refusal(device.write, COMMAND, 5, priority=6) == n.ACCESS_DENIED
    assert refusal(device.write, COMMAND, 5, number=n.RELINQUISH_DEFAULT) == n.ACCESS_DENIED
    assert refusal(device.write, VOLUME, 5) == n.ACCESS_DENIED

    refused = refusal(device.write_many, {COMMAND: 6.6, OBJECTS["menu.volume_command"]: 101}, priority=8)
    if each_client.kind == "bacpypes3":  # the other cannot decode this service's Error
        assert refused == [*n.OUT_OF_RANGE, list(OBJECTS["menu.volume_command"])]
    device.expect(VOLUME, 7)
    assert office.lobby.output().splitlines()[1:] == ["1 volume 7"]


@pytest.mark.parametrize("keys", ["", "writers = ['127.0.0.2', '192.0.2.0/24']"], ids=["no writers", "others"])
def test_only_writers_write(office, each_client, keys):
    device = office.start(each_client, keys)
    assert refusal(device.write, COMMAND, 5, 8) == n.ACCESS_DENIED
    refusal(device.write_many, {COMMAND: 5}, 8)
    assert refusal(device.ask, "control", 1) == [5, 29]
    assert slots(device) == {}
    user = User(office.site)
    user.expect(BRIDGE_AVAILABILITY, "online")
    user.check_obeys("lobby", 9)
    assert changes(office.lobby, "volume") == ["9"]


def test_offline_is_a_fault_and_an_output_outlasts_it(office, each_client):
    device = office.start(each_client)
    device.write(COMMAND, 21, priority=8)
    device.expect(VOLUME, 21)

    office.unplug()
    online, asked = OBJECTS["lobby.online"], [n.PRESENT_VALUE, n.RELIABILITY, n.STATUS_FLAGS]
    device.expect(online, 0)
    device.write(OBJECTS["lobby.mute_command"], 1, priority=8)
    read = device.read_many([VOLUME, OBJECTS["lobby.mute"], online, OBJECTS["lobby.problem_cause"]], asked)
    assert [list(each.values()) for each in read.values()] == [
        [[21], [n.COMMUNICATION_FAILURE], [[n.FAULT]]],
        [[0], [n.COMMUNICATION_FAILURE], [[n.FAULT]]],
        [[0], [0], [[]]],
        [[2], [0], [[]]],
    ]

    office.plug_in()
    office.lobby.expect("volume 21")
    device.expect(OBJECTS["lobby.mute"], 1)
    device.expect(VOLUME, [], n.STATUS_FLAGS)


def test_an_output_ranks_between_a_lock_and_a_desired_state(office, bacpypes):
    user, device = User(office.site), office.start(bacpypes)
    user.expect_online("lobby")

    def desire(**wish):
        user.publish(f"{BASE}/lobby/desired", json.dumps(wish), retain=True)

    def expect(volume, source):
        device.expect(VOLUME, volume)
        user.expect_part(f"{BASE}/lobby/target", f'"source":"{source}"')

    desire(volume=10)
    expect(10, "desired:lobby")
    device.write(COMMAND, 20, priority=16)
    expect(20, "bacnet:lobby")
    desire(volume=30, locked=True)
    expect(30, "desired:lobby")
    device.write_many({COMMAND: 40, OBJECTS["lobby.mute_command"]: 1}, priority=1)
    device.expect(OBJECTS["lobby.mute"], 1)
    assert device.read(VOLUME) == 30
    desire(volume=5)
    expect(40, "bacnet:lobby")
    device.write(COMMAND, None, priority=16)
    device.write(COMMAND, None, priority=1)
    device.write(OBJECTS["lobby.mute_command"], None, priority=1)
    expect(5, "desired:lobby")
    assert changes(office.lobby, "volume") == ["10", "20", "30", "40", "5"]

    events = [json.loads(message.payload) for message in user.expect_messages(f"{BASE}/lobby/event", 6)]
    causes = [event["cause"] for event in events if event["property"] == "volume"]
    assert causes == ["desired", "bacnet", "desired", "bacnet", "desired"]


@pytest.mark.parametrize("confirmed", [True, False], ids=["confirmed", "unconfirmed"])
def test_changes_of_value(office, each_client, confirmed):
    device = office.start(each_client)
    first = device.read(VOLUME)

    def expect(process, value, flags):
        wanted = [confirmed, list(VOLUME), [[n.PRESENT_VALUE, value], [n.STATUS_FLAGS, flags]]]
        eventually(lambda: device.notifications(process)[-1:] == [wanted], lambda: device.notifications(process))

    for process in (1, 2):
        device.subscribe(VOLUME, process, confirmed)
        expect(process, first, [])
    office.lobby.type("volume 61")
    expect(1, 61, [])
    expect(2, 61, [])

    device.unsubscribe(VOLUME, 1)
    if each_client.kind == "bacpypes3":  # the other gives this list as bare tags
        assert device.read_list((n.DEVICE, INSTANCE), n.ACTIVE_SUBSCRIPTIONS) == [[2, list(VOLUME)]]
    office.unplug()
    expect(2, 61, [n.FAULT])
    device.read(VOLUME)
    expect(1, 61, [])


def test_a_writer_can_silence_it(office, each_client):
    device, enable, disable, disable_initiation = office.start(each_client), 0, 1, 2
    device.subscribe(VOLUME, 1, confirmed=False)
    eventually(lambda: device.notifications(1))

    device.ask("control", disable_initiation)
    each_client.heard.clear()
    office.lobby.type("volume 61")
    device.expect(VOLUME, 61)
    device.ask("control", disable)
    device.ask("who_is", None, None)
    assert device.notifications(1) == []
    device.ask("control", enable)
    assert each_client.heard["i_am"] == []

    office.lobby.type("volume 62")
    eventually(lambda: any([n.PRESENT_VALUE, 62] in values for *_, values in device.notifications(1)))
