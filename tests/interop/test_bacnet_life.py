"""BACnet through a reload, without a broker, in shards, in the demo and under a flood."""

import concurrent.futures
import signal
import socket
import threading
import urllib.request

import bacnet_numbers as n
import bacnet_tshark
from bacnet_clients import free_udp_port, refusal
from bacnet_site import INSTANCE, OBJECTS, QUICK, bacnet_table
from programs import PATIENCE, PROGRAM, eventually
from user import User

VOLUME, COMMAND = OBJECTS["lobby.volume"], OBJECTS["lobby.volume_command"]


def objects_by_name(device):
    _, *points = sorted(device.read_list((n.DEVICE, device.instance), n.OBJECT_LIST), key=lambda o: o[0] != n.DEVICE)
    names = {}
    for start in range(0, len(points), 30):
        names |= device.read_many(points[start : start + 30], [n.OBJECT_NAME])
    return {values[n.OBJECT_NAME][0]: target for target, values in names.items()}


def test_a_reload_shifts_no_instance(office, each_client):
    site, device = office.site, office.start(each_client)
    device.write(COMMAND, 21, priority=8)
    device.subscribe(VOLUME, 1, confirmed=False)
    device.expect(VOLUME, 21)
    revision = device.read((n.DEVICE, INSTANCE), n.DATABASE_REVISION)
    states = device.read_list(OBJECTS["lobby.input"], n.STATE_TEXT)

    site.add_display("atrium", "samsung-mdc", "number = 1\ngroups = ['hall']")
    site.tables = {name: site.tables[name] for name in ("atrium", "hall", "lobby")}
    office.configure()
    site.bridge.process.send_signal(signal.SIGHUP)
    site.bridge.expect("reloaded the configuration")

    kept = {name: target for name, target in OBJECTS.items() if not name.startswith("menu.")}
    assert objects_by_name(device) == kept | n.objects_of("atrium", 1)
    assert refusal(device.read, OBJECTS["menu.volume"]) == n.UNKNOWN_OBJECT
    assert device.read_list(OBJECTS["lobby.input"], n.STATE_TEXT) == states
    assert device.read((n.DEVICE, INSTANCE), n.DATABASE_REVISION) != revision
    assert device.read(COMMAND, n.PRIORITY_ARRAY, 8) == 21
    office.lobby.type("volume 62")
    eventually(lambda: any([n.PRESENT_VALUE, 62] in values for *_, values in device.notifications(1)))


def test_without_a_broker(office, each_client):
    """One is running at the configured address, to show that nobody calls."""
    site, device = office.site, office.start(each_client, settings="enabled = false\n[http]\nlisten = 0")
    device.write(COMMAND, 21, priority=8)
    device.expect(VOLUME, 21)
    with urllib.request.urlopen(site.bridge.expect("the status page is at ") + "healthz", timeout=PATIENCE) as health:
        assert health.status == 200

    site.bridge.stop()
    assert site.bridge.process.returncode == 0
    assert site.bridge.lines_with(" warning ") + site.bridge.lines_with(" error ") == []
    assert site.broker.lines_with("New connection") == []


def test_shards_are_devices_of_their_own(site, each_client):
    wanted, devices = {}, []
    # Lines are shared out by their ports, so with this many a shard is all but never empty.
    for number, name in enumerate(site.add_fleet(24, "samsung-mdc"), 1):
        site.tables[name] += f"number = {number}\nexclude = ['input', 'mute', 'backlight', 'screen_blank']\n{QUICK}"
        points = set(n.POINTS) - {"input", "mute", "backlight", "screen_blank"}
        wanted |= n.objects_of(name, number, points)
    config = site.configure(bacnet_table("127.0.0.1:0"))
    for shard in (0, 1):
        address = f"127.0.0.1:{free_udp_port()}"
        site.start(PROGRAM, "run", "--config", config, "--shard", f"{shard}/2", DISPLAY2MQTT_BACNET_LISTEN=address)
        devices.append(each_client.find(INSTANCE + shard, address))

    first, second = map(objects_by_name, devices)
    assert first | second == wanted
    assert first.keys().isdisjoint(second)
    assert [each.read((n.DEVICE, each.instance), n.OBJECT_NAME) for each in devices] == [
        "Head office-0",
        "Head office-1",
    ]
    name = next(name for name in second if name.endswith(".volume"))
    assert refusal(devices[0].write, second[f"{name}_command"], 21, 8) == n.UNKNOWN_OBJECT
    devices[1].write(second[f"{name}_command"], 21, priority=8)
    devices[1].expect(second[name], 21)


def test_the_demo(site, bacnet_clients):
    demo = site.start(PROGRAM, "demo", "--broker", f"mqtt://127.0.0.1:{site.port}")
    address = demo.expect(f"BACnet device {INSTANCE}, at ")
    for volume, client in enumerate(map(bacnet_clients, ["bacpypes3", "bacnet-js"]), 21):
        device = client.find(INSTANCE, address)
        objects = objects_by_name(device)
        device.write(objects["samsung-mdc.volume_command"], volume, priority=8)
        device.expect(objects["samsung-mdc.volume"], volume)


def flood(address, begun, enough):
    """Costly requests and damaged ones, far faster than they can be answered. Returns the first replies."""
    every_property = bytes.fromhex("0c000002bf 1e0908 1f") * 40
    apdus = [b"\x02\x75%c\x0e" % invoke_id + every_property for invoke_id in range(64)]
    apdus += [bytes.fromhex(text) for text in ("1008", "0005010c0c00", "000501ff", "ff")] * 4
    burst = [b"\x81\x0a" + (len(apdu) + 6).to_bytes(2) + b"\x01\x04" + apdu for apdu in apdus]
    host, port = address.split(":")
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind(("127.0.0.1", 0))
        sender.settimeout(PATIENCE)
        for bursts in range(1, 20_000):
            for datagram in burst:
                sender.sendto(datagram, (host, int(port)))
            if bursts == 20:
                begun.set()
            if enough.wait(0.002):
                return [sender.recv(1500) for _ in range(20)]
    raise AssertionError("the commands were not answered while the flood lasted")


def test_commands_over_mqtt_are_answered_during_a_flood(office, bacpypes):
    user, device = User(office.site), office.start(bacpypes)
    user.expect_online("lobby")
    begun, enough = threading.Event(), threading.Event()
    with concurrent.futures.ThreadPoolExecutor() as pool:
        flooding = pool.submit(flood, office.address, begun, enough)
        try:
            assert begun.wait(PATIENCE)
            for volume in range(10):
                user.check_obeys("lobby", volume)
        finally:
            enough.set()
        replies = [[["127.0.0.1", 0], ["127.0.0.1", 0], reply.hex()] for reply in flooding.result()]
    assert bacnet_tshark.faults(replies) == []
    assert bacpypes.find(INSTANCE, office.address)
    assert device.read(VOLUME) == 9
