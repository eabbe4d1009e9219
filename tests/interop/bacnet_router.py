"""bacpypes3 as a router between BACnet networks 1 and 2. Arguments: its ADDRESS/PREFIX:PORT on each."""

import asyncio
import sys

from bacnet_bacpypes import record_datagrams, say
from bacpypes3.comm import bind
from bacpypes3.ipv4.link import NormalLinkLayer
from bacpypes3.netservice import NetworkServiceAccessPoint, NetworkServiceElement
from bacpypes3.pdu import IPv4Address


async def main():
    network, servers = NetworkServiceAccessPoint(), []
    bind(NetworkServiceElement(), network)
    for number, address in enumerate(map(IPv4Address, sys.argv[1:]), 1):
        link = NormalLinkLayer(address)
        network.bind(link, number, address)
        servers.append(link.server)
    await record_datagrams(*servers)
    say(answer={})
    await asyncio.to_thread(sys.stdin.read)


if __name__ == "__main__":
    asyncio.run(main())
