"""The protocol files of televisions and SMART Boards, held against clients that others wrote."""

import asyncio
import socket
from operator import methodcaller as call
from types import SimpleNamespace

import pytest
import samsung_exlink as exlink
import sharp_aquos_rc
import sony_tv_rs232 as bravia
import yaml
from programs import PATIENCE, eventually
from relay import PASSWORD, USER, Peer, Relay, cases, log_in
from samsung_exlink.models import FRAME_2022
from smart_serial.devices.ux60 import SmartUX60
from smart_serial.transport import SerialSettings


def connected(create):
    """For the clients that open a serial port, which may be a `socket://` address."""

    async def drive(port, action):
        client = create(f"socket://127.0.0.1:{port}")
        await client.connect()
        try:
            return await action(client)
        finally:
            await client.disconnect()

    return lambda port, action: asyncio.run(drive(port, action))


samsung = connected(lambda url: exlink.SamsungTV(url, model=FRAME_2022))
sony = connected(lambda url: bravia.SonyTV(url, inter_command_delay=0, refresh_on_connect=False))
smart = connected(lambda url: SmartUX60.create(url, SerialSettings(inter_character_delay=0.001)))

SAMSUNG_KEYS = {key: key.upper() for key in ("source", "menu", "exit", "ok", "up", "left", "home", "pause")} | {
    "back": "RETURN",
    "digit_0": "0",
    "digit_4": "4",
}


def samsung_input(ours, name):
    source = exlink.InputSource[name]
    return f"input {ours}", call("select_input_source", source), call("query_source_input"), source


@cases(
    ("power OFF", call("power_off")),
    ("volume 25", call("set_volume", 25), call("query_volume"), 25),
    ("mute ON", None, call("query_mute"), True),
    samsung_input("hdmi2", "HDMI2"),
    samsung_input("hdmi4", "HDMI4"),
    samsung_input("tv", "TV"),
    ("input component1", call("select_input_source", exlink.InputSource.COMPONENT1)),
    ("input vga1", call("select_input_source", exlink.InputSource.PC1)),
    ("picture_mode natural", call("set_picture_mode", exlink.PictureMode.NATURAL)),
    ("art_mode ON", call("set_art_mode", True)),
    ("channel_step up", call("channel_up")),
    ("channel_step down", call("channel_down")),
    *((f"key {ours}", call("send_key", exlink.Key[f"KEY_{theirs}"])) for ours, theirs in SAMSUNG_KEYS.items()),
)
def test_samsung_exlink(site, case):
    Peer("samsung-exlink", samsung).check(site, case)


def test_samsung_exlink_wakes_a_silent_television(site):
    with Relay(site, "samsung-exlink", "--standby") as relay:
        samsung(relay.port, call("power_on"))
        (request,) = relay.take()
        assert samsung(relay.port, call("query_power")) == exlink.PowerState.ON
        relay.expect_from_ours(request, "set power ON")


def test_samsung_exlink_toggles_mute_as_our_driver_does(site):
    with Relay(site, "samsung-exlink") as relay:
        samsung(relay.port, call("set_mute", True))
        relay.display.expect("1 mute ON")
        read_and_toggle = relay.take()
        assert relay.ours("set mute OFF")[0][:2] == read_and_toggle
        assert samsung(relay.port, call("query_mute")) is False


def sony_setting(setting, name, value, verb="set"):
    return setting, call(f"{verb}_{name}", value), call(f"query_{name}"), value


@cases(
    ("power OFF", call("power_off"), call("query_power"), bravia.PowerState.OFF),
    sony_setting("input hdmi2", "input_source", bravia.InputSource.HDMI2, "select"),
    sony_setting("input tv", "input_source", bravia.InputSource.TV, "select"),
    sony_setting("input component1", "input_source", bravia.InputSource.COMPONENT1, "select"),
    sony_setting("input vga1", "input_source", bravia.InputSource.PC, "select"),
    sony_setting("volume 20", "volume", 20),
    ("mute ON", call("mute_on"), call("query_mute"), True),
    sony_setting("picture_mode movie", "picture_mode", bravia.PictureMode.CINEMA),
    sony_setting("contrast 7", "picture_level", 7),
    sony_setting("brightness 7", "brightness", 7),
    sony_setting("saturation 7", "color", 7),
    sony_setting("sharpness 7", "sharpness", 7),
    sony_setting("aspect zoom1", "wide_mode", bravia.WideMode.ZOOM),
)
def test_sony_tv_rs232(site, case):
    Peer("sony-bravia-serial", sony).check(site, case)


def test_sony_tv_rs232_prepares_for_standby_as_the_bridge_does(site):
    with Relay(site, "sony-bravia-serial") as relay:
        sony(relay.port, call("enable_standby_listening"))
        request = relay.take()[-1]
        site.tables["tv"] = f"[displays.tv]\nprotocol = '{relay.protocol}'\nport = '127.0.0.1:{relay.port}'"
        site.start_bridge()
        eventually(lambda: request in relay.requests, lambda: relay.requests)


def smart_setting(setting, name, value):
    return setting, call("set_value", name, value), call("get_value", name), value


@cases(
    smart_setting("power OFF", "powerstate", "ready"),
    smart_setting("input displayport1", "input", "dp1"),
    smart_setting("volume 7", "volume", "7"),
    smart_setting("mute ON", "mute", "on"),
    smart_setting("brightness 7", "brightness", "7"),
    smart_setting("freeze ON", "videofreeze", "on"),
    ("model SBID-7075", None, call("get_value", "modelnum"), "SBID-7075"),
    ("serial_number 4711", None, call("get_value", "serialnum"), "4711"),
)
def test_smart_serial(site, case):
    """The client is for a projector with the same prompt and grammar. It types one character at a time."""
    Peer("smart-board", smart, request=b"".join).check(site, case)


class WholeAnswers(socket.socket):
    """sharp_aquos_rc calls `recv` once for each prompt and once for the reply, however TCP has cut them."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.endings = iter([b"Login:", b"Password:\r\n", b"\r"])

    def recv(self, _size):
        answer, ending = b"", next(self.endings)
        while not answer.endswith(ending) and (byte := super().recv(1)):
            answer += byte
        return answer


@pytest.fixture
def aquos(monkeypatch):
    monkeypatch.setattr(sharp_aquos_rc.tv, "yaml", SimpleNamespace(load=yaml.safe_load))  # it is written for PyYAML 5
    monkeypatch.setattr(sharp_aquos_rc.tv, "socket", SimpleNamespace(**vars(socket) | {"socket": WholeAnswers}))

    def drive(port, action, password=PASSWORD):
        return action(sharp_aquos_rc.TV("127.0.0.1", port, "admin1", password, PATIENCE + 1, PATIENCE))

    return drive


@cases(
    ("power OFF", call("power", 0), call("power"), 0),
    ("input hdmi2", call("input", "HDMI 2")),
    ("input vga1", call("input", "PC")),
    ("input tv", call("input", "TV")),
    ("volume 25", call("volume", 25), call("volume"), 25),
    ("mute ON", call("mute", 1), call("mute"), 1),
    ("picture_mode game", call("av_mode", 3)),
    ("aspect zoom1", call("view_mode", 3)),
    ("surround ON", call("surround", 1)),
    ("sleep_timer 60min", call("sleep", 2)),
    ("power_on_command network", call("power_on_command_settings", 2)),
    ("channel 7", call("analog_channel", 7)),
    ("channel 7.2", call("digital_channel_air", 7, 2)),
)
def test_sharp_aquos_rc(site, aquos, case):
    """The client always logs in, and does so anew for each command."""
    Peer("sharp-aquos", aquos, password=PASSWORD).check(site, case)


def test_sharp_aquos_rc_logs_in_as_our_driver_does(site, aquos):
    with Relay(site, "sharp-aquos", "--password", PASSWORD) as relay:
        assert aquos(relay.port, call("power")) == 1
        theirs = b"".join(relay.take())
        assert log_in(site, relay, PASSWORD, *USER).stdout == "ON\n"
        assert b"".join(relay.take()) == theirs


def test_sharp_aquos_rc_changes_nothing_with_a_wrong_password(site, aquos):
    with Relay(site, "sharp-aquos", "--password", PASSWORD) as relay:
        assert "mismatch" in aquos(relay.port, call("volume", 25), "wrong-one")
        assert aquos(relay.port, call("volume")) == 30
        assert "refused" in log_in(site, relay, "wrong-one", *USER).stderr
