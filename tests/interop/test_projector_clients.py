"""The protocol files of Christie, Epson, JVC and Sony projectors, held against clients that others wrote."""

import asyncio
import contextlib
from operator import methodcaller as call

import pytest
from christie_mseries import ChristieError, ChristieM4K25
from christie_mseries.projector import PowerState
from epson_projector.const import EPSON_KEY_COMMANDS
from epson_projector.projector_serial import ProjectorSerial
from epson_projector.projector_tcp import ProjectorTcp
from jvcprojector import JvcProjector
from jvcprojector.error import JvcProjectorAuthError
from programs import PATIENCE
from relay import PASSWORD, Peer, Relay, cases, log_in
from sony_projector_protocol.adcp import AdcpClient
from sony_projector_protocol.exceptions import ProjectorAuthenticationError, ProjectorProtocolError
from sony_projector_protocol.transport import StreamTransport

LAN = ("--wiring", "lan")


def christie(port, action):
    with ChristieM4K25("127.0.0.1", port, PATIENCE) as projector:
        return action(projector)


def intake_temperature(projector):
    return [text.split()[0] for label, text in projector.get_temperatures().items() if label.startswith("Air Intake")]


@cases(
    ("power OFF", call("power_off"), call("get_power_state"), PowerState.STANDBY),
    ("input hdmi2", call("select_input", "HDMI 2.0 Port 2"), lambda projector: projector.get_input()[0], 2),
    ("input hdmi3", call("select_input", "HDMI 2.1 Port 3")),
    ("input displayport1", call("select_input", "DisplayPort 1.2 Port 1")),
    ("input displayport3", call("select_input", "DisplayPort 1.4 Port 3")),
    ("input sdi2", call("select_input", "SDI 2")),
    ("screen_blank ON", call("close_shutter"), call("is_shutter_open"), False),
    ("freeze ON", call("set_frozen", True), call("is_frozen"), True),
    ("light_output 75", call("set_brightness", 75), call("get_brightness"), 75),
    ("lens_horizontal_position -120", call("set_lens_horizontal", -120), call("get_lens_horizontal"), -120),
    ("lens_vertical_position 1500", call("set_lens_vertical", 1500), call("get_lens_vertical"), 1500),
    ("lens_zoom_position -7", call("set_zoom", -7), call("get_zoom"), -7),
    ("lens_focus_position 7", call("set_focus", 7), call("get_focus"), 7),
    ("operating_hours 1234", None, call("get_hours"), "1234:00 (h:m)"),
    ("model M4K25", None, call("get_model"), "M4K25"),
    ("serial_number 4711", None, call("get_serial_number"), "4711"),
    ("temperature 31", None, intake_temperature, ["31"]),
)
def test_christie_mseries(site, case):
    Peer("christie", christie).check(site, case)


def test_christie_mseries_understands_a_refusal(site):
    with Relay(site, "christie", "--standby") as relay, pytest.raises(ChristieError, match="Disabled Control"):
        christie(relay.port, call("is_frozen"))


@pytest.fixture
def epson(monkeypatch):
    connect = asyncio.open_connection  # which no longer takes the `loop` that the client gives it
    monkeypatch.setattr(asyncio, "open_connection", lambda host, port, loop: connect(host, port))

    async def drive(port, action):
        with contextlib.closing(ProjectorTcp("127.0.0.1", port)) as projector:
            return await action(projector)

    return lambda port, action: asyncio.run(drive(port, action))


def epson_write(name):
    """The command that the client's own table has under that name."""
    return call("send_command", " ".join(*EPSON_KEY_COMMANDS[name]), PATIENCE)


def epson_read(name):
    return call("get_property", name, PATIENCE)


@cases(
    ("power OFF", call("send_command", "PWR OFF", PATIENCE), epson_read("PWR"), "04"),
    ("input hdmi2", None, epson_read("SOURCE"), "A0"),
    ("volume 100", None, epson_read("VOL"), "255"),
    ("av_mute ON", None, epson_read("MUTE"), "ON"),
    ("picture_mode movie", epson_write("CMODE_CINEMA"), epson_read("CMODE"), "15"),
    ("picture_mode natural", epson_write("CMODE_NATURAL")),
    ("picture_mode bright_movie", epson_write("CMODE_BRIGHT")),
    ("lamp_mode eco", epson_write("LUMINANCE_ECO"), epson_read("LUMINANCE"), "01"),
    ("volume_step up", epson_write("VOL_UP")),
    ("volume_step down", epson_write("VOL_DOWN")),
    ("lens_memory 10", epson_write("LENSMEMORY_10")),
    ("serial_number X4711", None, epson_read("SNO"), "X4711"),
)
def test_epson_projector(site, epson, case):
    Peer("epson", epson, LAN).check(site, case)


def test_epson_projector_opens_a_session_as_our_driver_does(site, epson):
    with Relay(site, "epson", *LAN) as relay:
        assert epson(relay.port, epson_read("PWR")) == "01"
        hello_and_read = relay.take()
        assert relay.ours("get power", *LAN) == (hello_and_read, "ON")


def test_epson_projector_is_prompted_on_a_serial_port(site):
    """The client begins with an empty line, and waits for the colon."""

    async def drive(port):
        with contextlib.closing(ProjectorSerial(f"socket://127.0.0.1:{port}")) as projector:
            assert await projector.async_init()
            return await projector.get_property("PWR", PATIENCE)

    with Relay(site, "epson") as relay:
        assert asyncio.run(drive(relay.port)) == "01"
        assert relay.take() == [b"\r", b"PWR?\r"]


def jvc(port, action, password=None):
    async def drive():
        projector = JvcProjector("127.0.0.1", port=port, timeout=PATIENCE, password=password)
        try:
            await projector.connect(model="B8A2")  # which decides what commands it has
            return await action(projector)
        finally:
            await projector.disconnect()

    return asyncio.run(drive())


def jvc_setting(setting, name, value, read=None):
    return setting, call("set", name, value), call("get", name), read or value


JVC_KEYS = {key: key for key in ("up", "down", "left", "right", "ok", "menu", "hide")} | {
    "exit": "back",
    "source": "input",
}


@cases(
    jvc_setting("power OFF", "Power", "off", "standby"),
    jvc_setting("input hdmi2", "Input", "hdmi2"),
    jvc_setting("picture_mode movie", "PictureMode", "cinema"),
    jvc_setting("picture_mode user2", "PictureMode", "user-2"),
    jvc_setting("picture_mode hlg", "PictureMode", "hlg"),
    jvc_setting("lamp_mode medium", "LightPower", "mid"),
    jvc_setting("lamp_mode eco", "LightPower", "low"),
    ("lens_memory 10", call("set", "InstallationMode", "memory-10")),
    ("signal no_signal", None, call("get", "Signal"), "none"),
    ("lamp_hours 1234", None, call("get", "LightTime"), "1234"),
    ("model ILAFPJ -- B8A2", None, call("get", "ModelName"), "B8A2"),
    ("firmware 0300PJ", None, call("get", "Version"), "0300PJ"),
    ("mac_address E0DADC0A1562", None, call("get", "MacAddress"), "E0DADC0A1562"),
    *((f"key {ours}", call("remote", theirs)) for ours, theirs in JVC_KEYS.items()),
)
def test_pyjvcprojector(site, case):
    Peer("jvc", jvc, LAN).check(site, case)


def test_pyjvcprojector_logs_in_as_our_driver_does(site):
    """Each tries the password itself, padded to a length of its own, and then its digest."""
    with Relay(site, "jvc", "--password", PASSWORD) as relay:
        assert jvc(relay.port, call("get", "Power"), PASSWORD) == "on"
        theirs = [request.rstrip(b"\0") for request in relay.take()]
        assert log_in(site, relay, PASSWORD).stdout == "ON\n"
        assert [request.rstrip(b"\0") for request in relay.take()] == theirs


def test_pyjvcprojector_is_refused_a_wrong_password(site):
    with Relay(site, "jvc", "--password", PASSWORD) as relay:
        with pytest.raises(JvcProjectorAuthError):
            jvc(relay.port, call("get", "Power"), "wrong-one")
        assert "refused" in log_in(site, relay, "wrong-one").stderr


def sony(port, action, password=""):
    async def drive():
        transport = StreamTransport("127.0.0.1", port, terminator=b"\r\n")
        projector = AdcpClient("127.0.0.1", timeout=PATIENCE, transport=transport, password=password)
        try:
            await projector.connect()
            return await action(projector)
        finally:
            await projector.close()

    return asyncio.run(drive())


def sony_setting(setting, name, value):
    return setting, call(f"set_{name}", value), call(f"get_{name}"), value


@cases(
    ("power OFF", call("set_power", False), call("get_power"), "standby"),
    sony_setting("input hdmi2", "input", "hdmi2"),
    sony_setting("input vga1", "input", "rgb1"),
    sony_setting("input hdbaset", "input", "hdbaset1"),
    sony_setting("input usb2", "input", "usb_b"),
    sony_setting("picture_mode movie", "picture_mode", "cinema_film1"),
    sony_setting("lamp_mode eco", "lamp_control", "low"),
    sony_setting("aspect full", "aspect_ratio", "full1"),
    ("signal no_signal", None, call("get_signal"), "Invalid"),
    ("temperature 31", None, call("get_temperature"), 31),
    ("lamp_hours 1234", None, call("get_timer"), 1234),
    ("fault fan", None, call("get_error"), ["err_fan"]),
    ("warning temperature", None, call("get_warning"), ["warn_temp"]),
    ("model VPL-XW5000", None, call("get_model_name"), "VPL-XW5000"),
    ("serial_number 4711", None, call("get_serial_number"), "4711"),
    ("mac_address 08-00-46-12-34-56", None, call("get_mac_address"), "08-00-46-12-34-56"),
)
def test_sony_projector_protocol(site, case):
    Peer("sony-adcp", sony, LAN).check(site, case)


def test_sony_projector_protocol_logs_in(site):
    with Relay(site, "sony-adcp", "--password", PASSWORD) as relay:
        assert sony(relay.port, call("get_power"), PASSWORD) == "on"
        assert log_in(site, relay, PASSWORD).stdout == "ON\n"
        with pytest.raises(ProjectorAuthenticationError, match="err_auth"):
            sony(relay.port, call("get_power"), "wrong-one")
        assert "refused" in log_in(site, relay, "wrong-one").stderr


def test_sony_projector_protocol_understands_a_refusal(site):
    with Relay(site, "sony-adcp", "--standby", *LAN) as relay, pytest.raises(ProjectorProtocolError, match="inactive"):
        sony(relay.port, call("set_input", "hdmi2"))
