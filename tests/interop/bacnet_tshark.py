"""Wireshark's opinion of recorded datagrams, each a sender, a receiver and hex. Capturing would take privileges."""

import collections
import socket
import struct
import subprocess

from programs import PATIENCE

RAW_IP = 101
NETWORK_MESSAGE = 0x80
FIELDS = ["frame.protocols", "_ws.malformed", "_ws.expert.message", "_ws.col.Info"]
Frame = collections.namedtuple("Frame", "protocols malformed complaint summary")


def as_pcap(datagrams):
    pieces = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, RAW_IP)]
    for number, ((sender, _), (receiver, _), text) in enumerate(datagrams):
        data, hosts = bytes.fromhex(text), socket.inet_aton(sender) + socket.inet_aton(receiver)
        ip = struct.pack(">BBHHHBBH", 0x45, 0, 28 + len(data), 0, 0, 64, socket.IPPROTO_UDP, 0) + hosts
        # On BACnet's own port, so that a port that happened to be free is not taken for another protocol's.
        packet = ip + struct.pack(">HHHH", 47808, 47808, 8 + len(data), 0) + data
        pieces.append(struct.pack("<IIII", number, 0, len(packet), len(packet)) + packet)
    return b"".join(pieces)


def decode(datagrams):
    command = ["tshark", "-n", "-r", "-", "-T", "fields", *(word for field in FIELDS for word in ("-e", field))]
    done = subprocess.run(command, input=as_pcap(datagrams), capture_output=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr.decode()
    return [Frame(*line.split("\t")) for line in done.stdout.decode().splitlines()]


def innermost_layer(data):
    npdu = {0x04: 10, 0x09: 4, 0x0A: 4, 0x0B: 4}.get(data[1])
    return "bvlc" if npdu is None else "bacnet" if data[npdu + 1] & NETWORK_MESSAGE else "bacapp"


def faults(datagrams):
    """Those that are malformed, draw a remark, or are not decoded all the way down."""
    found = []
    for (*_, text), frame in zip(datagrams, decode(datagrams), strict=True):
        if frame.malformed or frame.complaint or innermost_layer(bytes.fromhex(text)) not in frame.protocols.split(":"):
            found.append((text, frame))
    return found
