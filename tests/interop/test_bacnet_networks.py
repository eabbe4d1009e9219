"""Broadcasts on one subnet, and through a BBMD or a router to another, between network namespaces."""

import bacnet_numbers as n
import pytest
from bacnet_clients import KINDS, Client
from bacnet_site import INSTANCE, OBJECTS, bacnet_table
from namespaces import Host
from programs import PROGRAM, eventually

PORT = 47808


def start_bridge(site, host, listen, keys="", writers="192.0.2.0/28"):
    site.start(*host.enter, PROGRAM, "simulate", "--protocol", "samsung-mdc", "--listen", "127.0.0.1:1515").expect(
        "sim"
    )
    display = "[displays.lobby]\nprotocol = 'samsung-mdc'\nport = 'tcp://127.0.0.1:1515'\nnumber = 7\n"
    table = bacnet_table(f"{listen}:{PORT}", f"writers = ['{writers}']\n{keys}")
    config = site.write("site.toml", f"mqtt.enabled = false\n{table}{display}")
    return site.start(*host.enter, PROGRAM, "run", "--config", config)


def check_commands(device, volume):
    device.write(OBJECTS["lobby.volume_command"], volume, priority=8)
    device.expect(OBJECTS["lobby.volume"], volume)


@pytest.mark.parametrize("listen", ["192.0.2.1", "0.0.0.0"])
def test_discovery_by_broadcast(site, datagrams, listen):
    server = Host(site)
    desk = Host(site, beside=server)
    server.link("lan", "192.0.2.1/24", desk, "192.0.2.2/24 192.0.2.3/24")
    with (
        Client(KINDS[0], datagrams, "192.0.2.2/24", PORT, desk.enter) as first,
        Client(KINDS[1], datagrams, "192.0.2.3/0", PORT, desk.enter) as second,  # to 255.255.255.255, its default
    ):
        start_bridge(site, server, listen)
        unasked = eventually(lambda: first.heard["i_am"])
        assert [each[:2] for each in unasked] == [[INSTANCE, "192.0.2.1"]]
        for volume, client in enumerate([first, second], 21):
            check_commands(client.find(INSTANCE), volume)
        first.ask("who_has", None, "lobby.power")
        assert eventually(lambda: first.heard["i_have"]) == [[INSTANCE, [n.BI, 701], "lobby.power"]]


def two_subnets(site):
    router = Host(site)
    desk, server = Host(site, beside=router), Host(site, beside=router)
    router.link("near", "192.0.2.1/24", desk, "192.0.2.2/24 192.0.2.3/24")
    router.link("far", "198.51.100.1/24", server, "198.51.100.2/24")
    return desk, router, server


def test_as_a_foreign_device_of_a_bbmd(site, datagrams):
    desk, router, server = two_subnets(site)
    start = len(datagrams)
    router.run("echo 1 >/proc/sys/net/ipv4/ip_forward")
    desk.run("ip route add default via 192.0.2.1")
    server.run("ip route add default via 198.51.100.1")
    with (
        Client("bbmd", datagrams, "192.0.2.1/24", PORT, router.enter),
        Client(KINDS[0], datagrams, "192.0.2.2/24", PORT, desk.enter) as first,
        Client(KINDS[1], datagrams, "192.0.2.3/24", PORT, desk.enter) as second,
    ):
        start_bridge(site, server, "198.51.100.2", f"bbmd = '192.0.2.1:{PORT}'")
        # Its first I-Am can reach this subnet only through the BBMD, and so can a Who-Is reach it.
        assert eventually(lambda: first.heard["i_am"])[0][:2] == [INSTANCE, "198.51.100.2"]
        for volume, client in enumerate([first, second], 21):
            device = client.find(INSTANCE)
            assert device.address == "198.51.100.2"
            check_commands(device, volume)

    functions = {text[2:4] for sender, _, text in datagrams[start:] if sender[0] == "198.51.100.2"}
    assert functions == {"05", "09", "0a"}  # a registration, broadcasts to distribute, and unicasts


def test_behind_a_bacnet_router(site, datagrams):
    """No IP packet crosses it, so the bridge has only the router's address to admit and to answer."""
    desk, router, server = two_subnets(site)
    with (
        Client("router", datagrams, "192.0.2.1/24", PORT, router.enter, far_side="198.51.100.1/24"),
        Client(KINDS[0], datagrams, "192.0.2.2/24", PORT, desk.enter) as client,
    ):
        start_bridge(site, server, "198.51.100.2", writers="198.51.100.1")
        device = client.find(INSTANCE)
        assert device.address.startswith("2:")
        device.subscribe(OBJECTS["lobby.volume"], 1, confirmed=True)
        check_commands(device, 21)
        eventually(lambda: any([n.PRESENT_VALUE, 21] in values for *_, values in device.notifications(1)))
