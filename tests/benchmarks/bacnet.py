"""BACnet beside a bacpypes3 server with the same objects, what it adds to a fleet, and its object list by index."""

import itertools
import json
import socket
import statistics
import sys
import time
from pathlib import Path

import bacnet_ede
from bacnet_clients import free_udp_port
from bacnet_numbers import DEVICE, OBJECT_LIST, PRESENT_VALUE, STATUS_FLAGS
from fleet import start_fleet
from programs import Site
from rig import NO_DELAY, cpu_seconds, resident_mb

BROKER = NO_DELAY + "max_queued_messages 0\n"
INSTANCE = 4321
READ, READ_MULTIPLE, COMPLEX_ACK = 12, 14, 0x30
IN_FLIGHT = 4
ROUNDS, SECONDS = 3, 3
WALKS = 5


def identifier(kind, instance):
    return (kind << 22 | instance).to_bytes(4)


def requests(service, bodies):
    """Encoded beforehand, so that the measuring client has only to send and receive."""
    apdus = (bytes([0, 5, number % 256, service]) + body for number, body in enumerate(bodies))
    return [b"\x81\x0a" + (len(apdu) + 6).to_bytes(2) + b"\x01\x04" + apdu for apdu in apdus]


def reads_of_each_display(targets):
    wanted = bytes([0x1E, 0x09, PRESENT_VALUE, 0x09, STATUS_FLAGS, 0x1F])
    points = sorted((target for target in targets if target[0] != DEVICE), key=lambda target: target[1])
    displays = itertools.groupby(points, lambda target: target[1] // 100)
    bodies = [b"".join(b"\x0c" + identifier(*target) + wanted for target in own) for _, own in displays]
    return requests(READ_MULTIPLE, bodies)


def connect(port):
    client = socket.socket(type=socket.SOCK_DGRAM)
    client.bind(("127.0.0.1", 0))
    client.connect(("127.0.0.1", port))
    client.settimeout(30)
    return client


def answer(client):
    reply = client.recv(1500)
    assert reply[6] == COMPLEX_ACK, reply.hex()
    return reply


def ask_each(port, datagrams):
    with connect(port) as client:
        return [client.send(datagram) and answer(client) for datagram in datagrams]


def measure_rate(server, port, datagrams):
    """Returns the answers a second, and the share of a core that the server and this client took."""
    waiting, answers = itertools.cycle(datagrams), 0
    with connect(port) as client:
        start, theirs, ours = time.perf_counter(), cpu_seconds(server), time.process_time()
        for _ in range(IN_FLIGHT):
            client.send(next(waiting))
        while (seconds := time.perf_counter() - start) < SECONDS:
            answer(client)
            client.send(next(waiting))
            answers += 1
        figures = answers, cpu_seconds(server) - theirs, time.process_time() - ours
        for _ in range(IN_FLIGHT):
            answer(client)
    return [figure / seconds for figure in figures]


def start_serving(site, count):
    """Returns the bridge, its port and its objects."""
    port = free_udp_port()
    table = f"[bacnet]\nlisten = '127.0.0.1:{port}'\ndevice_instance = {INSTANCE}"
    bridge, _ = start_fleet(site, count, table, numbered=True)
    return bridge, port, bacnet_ede.export(site.folder / "site.toml")


def beside_bacpypes(site, bridge, port, points):
    rows = [[*target, row["object-name"], row["unit-code"], row["states"]] for target, row in points.items()]
    other_port, script = free_udp_port(), Path(__file__).with_name("bacpypes_server.py")
    other = site.start(sys.executable, script, str(other_port), site.write("objects.json", json.dumps(rows)))
    other.expect("serving")
    servers, datagrams = {"the bridge": (bridge, port), "bacpypes3": (other, other_port)}, reads_of_each_display(points)
    sizes = {len(reply) for _, each in servers.values() for reply in ask_each(each, datagrams[:10])}
    assert len(sizes) == 1, f"the two do not give the same kind of answer: {sizes}"

    print(f"ReadPropertyMultiple of one display's values and flags, {sizes.pop()} bytes, among {len(points)} objects")
    rounds = [[measure_rate(*server, datagrams) for server in servers.values()] for _ in range(ROUNDS)]
    rates = []
    for name, samples in zip(servers, zip(*rounds, strict=True), strict=True):
        rate, theirs, ours = map(statistics.median, zip(*samples, strict=True))
        print(f"  {name}: {rate:.0f} a second, in {theirs:.0%} of a core; the client took {ours:.0%}")
        if ours >= theirs:
            print("  The client was the busier, so that rate is a lower bound.")
        rates.append(rate)
    memory, other_memory = resident_mb(bridge), resident_mb(other)
    print(f"  {rates[0] / rates[1]:.1f}x the rate (goal 10x)")
    print(f"  {memory:.1f} MB, {memory / other_memory:.2f}x its {other_memory:.1f} MB (goal 0.25x)")
    other.stop(kill=True)


def walk_object_list(port, points):
    """Returns the seconds for reading it all, one index at a time."""
    start_of_each = b"\x0c" + identifier(DEVICE, INSTANCE) + bytes([0x19, OBJECT_LIST])
    indexes = (index.to_bytes((index.bit_length() + 7) // 8) for index in range(1, len(points) + 1))
    datagrams = requests(READ, (start_of_each + bytes([0x28 + len(index)]) + index for index in indexes))
    start = time.perf_counter()
    replies = ask_each(port, datagrams)
    seconds = time.perf_counter() - start
    assert {reply[-5:-1] for reply in replies} == {identifier(*target) for target in points}
    return seconds


def compare_object_lists(*devices):
    """They take turns, so that both meet the same machine."""
    rounds, each = [[walk_object_list(*device) for device in devices] for _ in range(WALKS)], []
    for (_, points), samples in zip(devices, zip(*rounds, strict=True), strict=True):
        print(f"object list of {len(points)} by index: {statistics.median(samples):.2f} s")
        each.append(statistics.median(samples) / len(points))
    print(f"  per object, the longer takes {each[1] / each[0]:.2f}x the time (goal 1x)")


def main(few=500, many=5000):
    with Site(BROKER) as small, Site(BROKER) as large:
        bridge, *short = start_serving(small, few)
        beside_bacpypes(small, bridge, *short)
        bridge, port, points = start_serving(large, many)
        compare_object_lists(short, (port, points))
        ask_each(port, reads_of_each_display(points))
        memory = resident_mb(bridge)
    with Site(BROKER) as site:
        without = resident_mb(start_fleet(site, many)[0])
    print(f"{many} displays, with every object read: {memory:.1f} MB")
    print(f"  {memory / without:.2f}x the {without:.1f} MB without BACnet (goal 1.15x)")


if __name__ == "__main__":
    main()
