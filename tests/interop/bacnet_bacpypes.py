"""bacpypes3 as a process that bacnet_clients.py drives. Arguments: ADDRESS/PREFIX:PORT, and `bbmd` to be one."""

import asyncio
import functools
import json
import sys

from bacpypes3 import apdu, basetypes
from bacpypes3.constructeddata import Any
from bacpypes3.ipv4 import IPv4DatagramProtocol
from bacpypes3.ipv4.app import BBMDApplication, NormalApplication
from bacpypes3.local.device import DeviceObject
from bacpypes3.pdu import Address, GlobalBroadcast, IPv4Address
from bacpypes3.primitivedata import BitString, Enumerated, Null, ObjectIdentifier, Real, Unsigned
from bacpypes3.vendor import get_vendor_info

TAGS = {0: lambda _: Null(()), 2: Unsigned, 4: Real, 9: Enumerated}
IS_BBMD = sys.argv[2:] == ["bbmd"]


def say(**message):
    print(json.dumps(message), flush=True)


def plain(value):
    if isinstance(value, basetypes.PriorityValue):
        return plain(getattr(value, value._choice))
    if isinstance(value, basetypes.COVSubscription):
        return [int(value.recipient.processIdentifier), plain(value.monitoredPropertyReference.objectIdentifier)]
    if isinstance(value, Null):
        return None
    if isinstance(value, BitString):
        return [number for number, bit in enumerate(value) if bit]
    if isinstance(value, ObjectIdentifier):
        return [int(value[0]), value[1]]
    return next((kind(value) for kind in (int, float, str) if isinstance(value, kind)), repr(value))


def values(read):
    if isinstance(read, basetypes.ErrorType):
        return {"error": [int(read.errorClass), int(read.errorCode)]}
    is_many = isinstance(read, list) and not isinstance(read, BitString)
    return [plain(each) for each in read] if is_many else [plain(read)]


def refusal(problem):
    if isinstance(problem, apdu.WritePropertyMultipleError):
        failed = plain(problem.firstFailedWriteAttempt.objectIdentifier)
        return values(problem.errorType)["error"] + [failed]
    if isinstance(problem, apdu.ErrorPDU):
        return [int(problem.errorClass), int(problem.errorCode)]
    return repr(problem)


def identifier(pair):
    return ObjectIdentifier(tuple(pair))


class Client(BBMDApplication if IS_BBMD else NormalApplication):
    async def do_IAmRequest(self, heard):
        device, vendor = heard.iAmDeviceIdentifier[1], heard.vendorID
        say(i_am=[device, str(heard.pduSource), heard.maxAPDULengthAccepted, heard.segmentationSupported, vendor])

    async def do_IHaveRequest(self, heard):
        say(i_have=[heard.deviceIdentifier[1], plain(heard.objectIdentifier), heard.objectName])

    def notice(self, heard, confirmed):
        kind = get_vendor_info(0).get_object_class(heard.monitoredObjectIdentifier[0])
        listed = [
            [int(each.propertyIdentifier), plain(each.value.cast_out(kind.get_property_type(each.propertyIdentifier)))]
            for each in heard.listOfValues
        ]
        say(notified=[heard.subscriberProcessIdentifier, confirmed, plain(heard.monitoredObjectIdentifier), listed])

    async def do_UnconfirmedCOVNotificationRequest(self, heard):
        self.notice(heard, False)

    async def do_ConfirmedCOVNotificationRequest(self, heard):
        await self.response(apdu.SimpleAckPDU(context=heard))
        self.notice(heard, True)

    async def on_who_is(self, to, low, high):
        limits = {} if low is None else {"deviceInstanceRangeLowLimit": low, "deviceInstanceRangeHighLimit": high}
        await self.request(apdu.WhoIsRequest(destination=to or GlobalBroadcast(), **limits))

    async def on_who_has(self, to, name):
        wanted = basetypes.WhoHasObject(objectName=name)
        await self.request(apdu.WhoHasRequest(object=wanted, destination=to or GlobalBroadcast()))

    async def on_read(self, to, target, number, index):
        return values(await self.read_property(to, identifier(target), basetypes.PropertyIdentifier(number), index))

    async def on_read_many(self, to, wanted):
        flat = []
        for target, numbers in wanted:
            flat += [identifier(target), [basetypes.PropertyIdentifier(number) for number in numbers]]
        found = await self.read_property_multiple(to, flat)
        return [[plain(target), int(number), values(read)] for target, number, _, read in found]

    async def on_write(self, to, target, number, tag, value, priority):
        request = apdu.WritePropertyRequest(
            objectIdentifier=identifier(target), propertyIdentifier=number, destination=to
        )
        request.propertyValue, request.priority = Any(TAGS[tag](value)), priority
        await self.request(request)

    async def on_write_many(self, to, writes):
        specifications = [
            basetypes.WriteAccessSpecification(
                objectIdentifier=identifier(target),
                listOfProperties=[
                    basetypes.PropertyValue(propertyIdentifier=number, value=Any(TAGS[tag](value)), priority=priority)
                ],
            )
            for target, number, tag, value, priority in writes
        ]
        await self.request(apdu.WritePropertyMultipleRequest(listOfWriteAccessSpecs=specifications, destination=to))

    async def on_subscribe(self, to, target, process, confirmed, seconds):
        terms = {} if confirmed is None else {"issueConfirmedNotifications": confirmed, "lifetime": seconds}
        await self.request(
            apdu.SubscribeCOVRequest(
                subscriberProcessIdentifier=process,
                monitoredObjectIdentifier=identifier(target),
                destination=to,
                **terms,
            )
        )

    async def on_control(self, to, state):
        await self.request(apdu.DeviceCommunicationControlRequest(enableDisable=state, destination=to))


async def record_datagrams(*servers):
    """Returns when their sockets are open."""
    receive = IPv4DatagramProtocol.datagram_received

    def received(protocol, data, sender):
        say(datagram=[sender, protocol.server.local_address, data.hex()])
        receive(protocol, data, sender)

    def sent(sender, send, data, receiver):
        say(datagram=[sender, receiver, data.hex()])
        send(data, receiver)

    IPv4DatagramProtocol.datagram_received = received
    for server in servers:
        await server._local_transport_ready.wait()
        server.local_transport.sendto = functools.partial(sent, server.local_address, server.local_transport.sendto)
    await asyncio.gather(*(opening for server in servers for opening in server._transport_tasks))


async def main():
    address = IPv4Address(sys.argv[1])
    device = DeviceObject(
        objectIdentifier=("device", 4_000_000 + IS_BBMD),
        objectName="bacpypes3",
        maxApduLengthAccepted=1476,
        maxSegmentsAccepted=64,
        apduTimeout=20_000,
        apduSegmentTimeout=20_000,
    )
    client = Client(device, address)
    if IS_BBMD:
        client.add_peer(address)
    await record_datagrams(client.server if IS_BBMD else client.normal.server)
    say(answer={})
    while line := await asyncio.to_thread(sys.stdin.readline):
        action, to, *arguments = json.loads(line)
        try:
            say(answer={"value": await getattr(client, f"on_{action}")(to and Address(to), *arguments)})
        except apdu.ErrorRejectAbortNack as problem:
            say(answer={"refused": refusal(problem)})


if __name__ == "__main__":
    asyncio.run(main())
