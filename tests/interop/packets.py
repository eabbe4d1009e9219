"""As much of MQTT's wire format as the proxy needs to read and alter."""

from dataclasses import dataclass, field

CONNECT, CONNACK, PUBLISH, PUBACK, SUBSCRIBE, SUBACK, PINGREQ, DISCONNECT = 1, 2, 3, 4, 8, 9, 12, 14
NOT_AUTHORIZED, QUOTA_EXCEEDED = 0x87, 0x97


def read_length(next_byte):
    length = 0
    for shift in (0, 7, 14, 21):
        byte = next_byte()
        length |= (byte & 0x7F) << shift
        if byte < 0x80:
            return length
    raise ValueError("a length has more than four bytes")


def frame(first_byte, body):
    head, rest = bytearray([first_byte]), len(body)
    while rest >= 0x80:
        head.append(rest & 0x7F | 0x80)
        rest >>= 7
    return bytes(head) + bytes([rest]) + body


def counted(text):
    return len(text.encode()).to_bytes(2) + text.encode()


class Cursor:
    def __init__(self, body):
        self.body, self.at = body, 0

    def take(self, count):
        self.at += count
        return self.body[self.at - count : self.at]

    def number(self, width):
        return int.from_bytes(self.take(width))

    def text(self):
        return self.take(self.number(2)).decode()

    def skip_properties(self, version):
        if version == 5:
            self.take(read_length(lambda: self.number(1)))


@dataclass
class Packet:
    first_byte: int
    body: bytes = field(repr=False)
    version: int
    id: int = 0
    topics: list = field(default_factory=list)  # a PUBLISH's topic, or a SUBSCRIBE's filters
    payload: bytes = b""

    def __post_init__(self):
        self.kind = self.first_byte >> 4
        self.qos = self.first_byte >> 1 & 3 if self.kind == PUBLISH else 0
        self.retain = self.kind == PUBLISH and bool(self.first_byte & 1)
        cursor = Cursor(self.body)
        if self.kind == CONNECT:
            cursor.text()
            self.version = cursor.number(1)
            cursor.take(3)
            cursor.skip_properties(self.version)
            self.client_id_at = cursor.at
            self.client_id = cursor.text()
        elif self.kind == PUBLISH:
            self.topics = [cursor.text()]
            self.id = cursor.number(2) if self.qos else 0
            cursor.skip_properties(self.version)
            self.payload = self.body[cursor.at :]
        elif self.kind == SUBSCRIBE:
            self.id = cursor.number(2)
            cursor.skip_properties(self.version)
            while cursor.at < len(self.body):
                self.topics.append(cursor.text())
                cursor.take(1)
        elif self.kind in (PUBACK, SUBACK):
            self.id = cursor.number(2)

    def __bytes__(self):
        return frame(self.first_byte, self.body)

    def with_text_replaced(self, old, new, start=0):
        body = self.body[:start] + self.body[start:].replace(counted(old), counted(new), 1)
        return Packet(self.first_byte, body, self.version)

    def without_retain(self):
        return Packet(self.first_byte & ~1, self.body, self.version) if self.retain else self

    def with_reason(self, reason, place_from_end):
        """For a PUBACK, or a SUBACK, which ends in one reason for each filter."""
        body = bytearray(self.body[:2] + b"\0" if self.kind == PUBACK else self.body)
        body[-place_from_end] = reason
        return Packet(self.first_byte, bytes(body), self.version)


def read_packet(stream, version):
    """Raises EOFError when the stream ends."""

    def exactly(count):
        if len(data := stream.read(count)) < count:
            raise EOFError
        return data

    first_byte = exactly(1)[0]
    return Packet(first_byte, exactly(read_length(lambda: exactly(1)[0])), version)
