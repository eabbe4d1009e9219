"""A bacpypes3 device. Arguments: its port, and a JSON file with a row for `make` for each object."""

import asyncio
import json
import sys
from pathlib import Path

from bacnet_numbers import AI, AO, BI, BO, DEVICE, MSI, MSO
from bacpypes3.ipv4.app import NormalApplication
from bacpypes3.local.analog import AnalogInputObject, AnalogOutputObject
from bacpypes3.local.binary import BinaryInputObject, BinaryOutputObject
from bacpypes3.local.device import DeviceObject
from bacpypes3.local.multistate import MultiStateInputObject, MultiStateOutputObject
from bacpypes3.pdu import IPv4Address

CLASSES = {
    AI: AnalogInputObject,
    AO: AnalogOutputObject,
    BI: BinaryInputObject,
    BO: BinaryOutputObject,
    MSI: MultiStateInputObject,
    MSO: MultiStateOutputObject,
}


def make(kind, instance, name, unit, states):
    if kind == DEVICE:
        return DeviceObject(objectIdentifier=(kind, instance), objectName=name, maxApduLengthAccepted=1476)
    if kind in (AI, AO):
        own = {"presentValue": 0.0, "units": int(unit), "covIncrement": 1.0}
    elif kind in (BI, BO):
        own = {"presentValue": 0, "polarity": 0, "inactiveText": states[0], "activeText": states[1]}
    else:
        own = {"presentValue": 1, "numberOfStates": len(states), "stateText": states}
    shared = {"statusFlags": [0, 0, 0, 0], "eventState": 0, "outOfService": False, "reliability": 0}
    return CLASSES[kind](objectIdentifier=(kind, instance), objectName=name, **shared, **own)


async def main():
    rows = sorted(json.loads(Path(sys.argv[2]).read_text()), key=lambda row: row[0] != DEVICE)
    application = NormalApplication(make(*rows.pop(0)), IPv4Address(f"127.0.0.1/32:{sys.argv[1]}"))
    while rows:
        application.add_object(make(*rows.pop()))
    await asyncio.gather(*application.normal.server._transport_tasks)
    print("serving", flush=True)
    await asyncio.Future()


if __name__ == "__main__":
    asyncio.run(main())
