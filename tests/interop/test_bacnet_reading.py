"""What a building management system does when it meets the bridge: find it, list its objects and read them."""

import bacnet_ede
import bacnet_numbers as n
import bacnet_tshark
from bacnet_clients import refusal
from bacnet_site import INSTANCE, OBJECTS
from programs import eventually

DEVICE = (n.DEVICE, INSTANCE)


def test_it_answers_only_a_search_that_includes_it(office, each_client):
    device = office.start(each_client)
    assert (device.address, device.announced) == (office.address, [1476, 1, 999])

    def answers(low, high):
        device.read(DEVICE, n.OBJECT_NAME)
        each_client.heard.clear()
        device.ask("who_is", low, high)
        device.read(DEVICE, n.OBJECT_NAME)
        return len(each_client.heard["i_am"])

    assert [answers(0, INSTANCE - 1), answers(INSTANCE + 1, 4194303)] == [0, 0]
    device.ask("who_is", None, None)
    eventually(lambda: each_client.heard["i_am"])
    assert device.read((n.DEVICE, 4194303), n.OBJECT_NAME) == "Head office"
    assert device.read(DEVICE, n.SERVICES_SUPPORTED) == [5, 12, 14, 15, 16, 17, 33, 34]
    assert device.read(DEVICE, n.OBJECT_TYPES_SUPPORTED) == [n.AI, n.AO, n.BI, n.BO, n.DEVICE, n.MSI, n.MSO]


def test_an_object_is_found_by_its_name(office, bacpypes):
    office.start(bacpypes).ask("who_has", "menu.mute_command")
    assert eventually(lambda: bacpypes.heard["i_have"]) == [[INSTANCE, [n.BO, 4100004], "menu.mute_command"]]


def test_inputs_follow_the_display(office, each_client):
    device = office.start(each_client)
    for change in ("volume 37", "mute ON", "input displayport1", "signal no_signal"):
        office.lobby.type(change)
    for point, value in {"volume": 37, "mute": 1, "input": 5, "signal": 2, "problem": 1, "problem_cause": 5}.items():
        device.expect(OBJECTS[f"lobby.{point}"], value)
    assert device.read(OBJECTS["lobby.input"], n.STATE_TEXT, 5) == "displayport1"
    device.expect(OBJECTS["hall.problem"], 1)

    temperature, hours, absent = OBJECTS["lobby.temperature"], OBJECTS["lobby.operating_hours"], (n.AI, 1)
    asked = [n.PRESENT_VALUE, n.UNITS, n.STATUS_FLAGS, n.PRIORITY_ARRAY]
    unknown = {"error": n.UNKNOWN_PROPERTY}
    assert device.read_many([temperature, absent, hours], asked) == {
        temperature: dict(zip(asked, [[42], [62], [[]], unknown], strict=True)),
        absent: dict.fromkeys(asked, {"error": n.UNKNOWN_OBJECT}),
        hours: dict(zip(asked, [[1000], [71], [[]], unknown], strict=True)),
    }
    assert refusal(device.read, absent) == n.UNKNOWN_OBJECT
    assert refusal(device.read, hours, n.STATE_TEXT) == n.UNKNOWN_PROPERTY
    assert refusal(device.read, hours, n.PRESENT_VALUE, 1) == n.NOT_AN_ARRAY


def test_each_type_of_object_has_the_properties_that_it_lists(office, each_client):
    device = office.start(each_client)
    for target in [DEVICE, *{kind: (kind, instance) for kind, instance in OBJECTS.values()}.values()]:
        every, required, optional = (
            device.read_many([target], [part])[target] for part in (n.ALL, n.REQUIRED, n.OPTIONAL)
        )
        listed = [n.OBJECT_IDENTIFIER, n.OBJECT_NAME, n.OBJECT_TYPE, *device.read_list(target, n.PROPERTY_LIST)]
        assert sorted(every) == sorted(listed) == sorted([*required, *optional])
        assert every == {number: device.read_list(target, number) for number in listed}


def test_the_object_list_whole_and_by_index(office, each_client, datagrams):
    """With more objects than fit in a datagram, and a display without a number."""
    wanted = dict(OBJECTS)
    unnumbered, *numbered = office.site.add_fleet(31, "samsung-mdc")
    for number, name in enumerate(numbered, 100):
        office.site.tables[name] += f"number = {number}\npoll_status = 60\n"
        wanted |= n.objects_of(name, number)
    device, start = office.start(each_client), len(datagrams)

    whole = [tuple(each) for each in device.read_list(DEVICE, n.OBJECT_LIST)]
    assert sorted(whole) == sorted([DEVICE, *wanted.values()])
    summaries = [frame.summary for frame in bacnet_tshark.decode(datagrams[start:])]
    assert sum("fragment" in summary for summary in summaries) >= 2, summaries
    assert any("Reassembled" in summary and "object-list" in summary for summary in summaries), summaries

    assert device.read(DEVICE, n.OBJECT_LIST, 0) == len(whole)
    for index in [*range(1, len(whole), 7), len(whole)]:
        assert tuple(device.read(DEVICE, n.OBJECT_LIST, index)) == whole[index - 1]
    assert refusal(device.read, DEVICE, n.OBJECT_LIST, len(whole) + 1) == n.INVALID_INDEX

    names = device.read_many(list(OBJECTS.values()), [n.OBJECT_NAME])
    assert {values[n.OBJECT_NAME][0]: target for target, values in names.items()} == OBJECTS


def test_the_ede_files_say_what_a_client_reads(office, each_client):
    device, points = office.start(each_client), bacnet_ede.export(office.configure())
    assert sorted(points) == sorted(map(tuple, device.read_list(DEVICE, n.OBJECT_LIST)))
    assert len({point["# keyname"] for point in points.values()}) == len(points)
    for target, point in points.items():
        read = device.read_many([target], [n.ALL])[target]
        assert (point["device obj.-instance"], [point["object-name"]]) == (str(INSTANCE), read[n.OBJECT_NAME])
        assert (point["settable"] == "Y") == (n.PRIORITY_ARRAY in read)
        assert (point["supports COV"] == "Y") == (target != DEVICE)
        states = read.get(n.STATE_TEXT) or read.get(n.INACTIVE_TEXT, []) + read.get(n.ACTIVE_TEXT, [])
        assert point["states"] == states
        assert point["unit-code"] == str(*read.get(n.UNITS, []))
        if target[0] == n.AO:
            limits = [float(point["min-present-value"]), float(point["max-present-value"])]
            assert limits == read[n.MIN_VALUE] + read[n.MAX_VALUE]


def test_tshark_tells_a_damaged_reply_from_the_real_one(office, bacpypes, datagrams):
    office.start(bacpypes).read(OBJECTS["lobby.temperature"])
    *ends, reply = datagrams[-1]
    assert "Complex-ACK" in bacnet_tshark.decode([[*ends, reply]])[0].summary

    cut_short = f"810a{len(reply) // 2 - 3:04x}{reply[8:-6]}"
    wrong_length = reply.replace("3e44", "3e45")
    damaged = [cut_short, wrong_length, "00" + reply[2:]]
    found = bacnet_tshark.faults([[*ends, text] for text in [reply, *damaged]])
    assert [text for text, _ in found] == damaged
