"""A simulator can share its driver's mistake, so both are held against code that others wrote.

Each case lets the other client drive our simulator, does the same with `display2mqtt get` or `set`, and compares the
requests that a relay recorded.
"""

import asyncio
import sys

import pytest
from lg_rs232_tv import LGTV, AspectRatio, EnergySaving, InputSource, ScreenMute
from nec_pd_sdk import constants as nec
from nec_pd_sdk.nec_pd_sdk import NECPD
from programs import eventually, free_port
from pyamasicp.client import Client
from pyamasicp.commands import INPUT_SOURCES, Commands
from relay import compare
from samsung_mdc import MDC


@pytest.mark.parametrize(
    ("words", "command", "data", "expected"),
    [
        ("set power OFF", "power", ["OFF"], None),
        ("set volume 84", "volume", [84], None),
        ("set mute ON", "mute", ["ON"], None),
        ("set input hdmi2", "input_source", ["HDMI2"], None),
        ("set input displayport1", "input_source", ["DISPLAY_PORT_1"], None),
        ("set aspect 4_3", "picture_aspect", ["VIDEO_4_3"], None),
        ("set brightness 7", "brightness", [7], None),
        ("set contrast 7", "contrast", [7], None),
        ("set sharpness 7", "sharpness", [7], None),
        ("set saturation 7", "color", [7], None),
        ("set tint 8", "tint", [8], None),
        ("set backlight 7", "manual_lamp", [7], None),
        ("set screen_blank ON", "panel", ["OFF"], None),
        ("set remote_lock locked", "ir_state", ["DISABLED"], None),
        ("set keypad_lock locked", "panel_lock", ["ON"], None),
        ("set network_standby ON", "network_standby", ["ON"], None),
        ("set bezel_compensation ON", "video_wall_mode", ["NATURAL"], None),
        ("get serial_number", "serial_number", [], ("SIM000000000001", "SIM000000000001")),
        ("get model", "model_name", [], ("SIMULATED-QM55", "SIMULATED-QM55")),
        ("get operating_hours", "panel_on_time", [], (6000, "1000")),
        ("get temperature", "error_status", [], (42, "42")),
    ],
)
def test_python_samsung_mdc(site, words, command, data, expected):
    async def drive(port):
        async with MDC(f"127.0.0.1:{port}") as display:
            return (await getattr(display, command)(1, *([data] if data else [])))[
                4 if command == "error_status" else 0
            ]

    compare(site, "samsung-mdc", words, lambda port: asyncio.run(drive(port)), expected)


@pytest.mark.parametrize(
    ("words", "action", "expected"),
    [
        ("set power OFF", lambda tv: tv.power_off(), None),
        ("set input hdmi2", lambda tv: tv.select_input_source(InputSource.HDMI2), None),
        ("set volume 30", lambda tv: tv.set_volume(30), None),
        ("set mute ON", lambda tv: tv.mute_on(), None),
        ("set backlight 90", lambda tv: tv.set_backlight(90), None),
        ("set brightness 7", lambda tv: tv.set_brightness(7), None),
        ("set contrast 7", lambda tv: tv.set_contrast(7), None),
        ("set saturation 7", lambda tv: tv.set_color(7), None),
        ("set tint 7", lambda tv: tv.set_tint(7), None),
        ("set sharpness 7", lambda tv: tv.set_sharpness(7), None),
        ("set aspect 4_3", lambda tv: tv.set_aspect_ratio(AspectRatio.R_4_3), None),
        ("set screen_blank ON", lambda tv: tv.set_screen_mute(ScreenMute.SCREEN_ON), None),
        ("set energy_saving auto", lambda tv: tv.set_energy_saving(EnergySaving.AUTO), None),
        ("set control_lock ON", lambda tv: tv.remote_lock_on(), None),
        ("get volume", lambda tv: tv.query_volume(), (50, "50")),
        ("get mute", lambda tv: tv.query_mute(), (False, "OFF")),
        ("get input", lambda tv: tv.query_input_source(), (InputSource.HDMI1, "hdmi1")),
    ],
)
def test_lg_rs232_tv(site, words, action, expected):
    async def drive(port):
        tv = LGTV(f"socket://127.0.0.1:{port}")
        await tv.connect()
        result = await action(tv)
        await tv.disconnect()
        return result

    compare(site, "lg", words, lambda port: asyncio.run(drive(port)), expected)


@pytest.mark.parametrize(
    ("words", "action", "expected"),
    [
        ("set power OFF", lambda pd: pd.command_power_status_set(4), None),
        ("set input hdmi2", lambda pd: pd.command_set_parameter(nec.OPCODE_INPUT, 0x12), None),
        ("set volume 30", lambda pd: pd.command_set_parameter(nec.OPCODE_AUDIO__AUDIO_VOLUME, 30), None),
        ("set mute ON", lambda pd: pd.command_set_parameter(nec.OPCODE_AUDIO__MUTE, 1), None),
        ("set backlight 7", lambda pd: pd.command_set_parameter(nec.OPCODE_PICTURE__BRIGHTNESS, 7), None),
        ("set contrast 7", lambda pd: pd.command_set_parameter(nec.OPCODE_PICTURE__CONTRAST, 7), None),
        ("set save_settings", lambda pd: pd.command_save_current_settings(), None),
        ("get power", lambda pd: pd.command_power_status_read(), (1, "ON")),
        ("get model", lambda pd: pd.command_model_name_read(), ("P403", "P403")),
        ("get serial_number", lambda pd: pd.command_serial_number_read(), ("SIM0000001", "SIM0000001")),
        ("get firmware", lambda pd: pd.command_firmware_version_read(0), ("R1.000AB", "R1.000AB")),
        ("get fault", lambda pd: pd.command_self_diagnosis_status_read(), ([0], "ok")),
        ("get signal_timing", lambda pd: pd.command_get_timing_report()[1:], ((6750, 6000), "67.50 kHz, 60.00 Hz")),
        ("get temperature", lambda pd: pd.helper_get_temperature_sensor_values(), ([25, 25], "25")),
    ],
)
def test_nec_pd_sdk(site, words, action, expected):
    def drive(port):
        display = NECPD.from_ip_address("127.0.0.1", port)
        display.helper_set_destination_monitor_id(1)
        result = action(display)
        display.close()
        return result

    compare(site, "nec", words, drive, expected, first=2 if "temperature" in words else 0)


@pytest.mark.parametrize(
    ("words", "action", "expected", "first"),
    [
        # Ours reads first: power, so that OFF is never sent twice, and the volume block, to keep its other field.
        ("set power OFF", lambda display: display.set_power_state(False), None, 1),
        ("set volume 30", lambda display: display.set_volume(30, 50), None, 1),
        ("set input hdmi2", lambda display: display.set_input_source(INPUT_SOURCES["HDMI 2"]), None, 0),
        ("get power", lambda display: display.get_power_state(), (True, "ON"), 0),
        ("get volume", lambda display: display.get_volume(), ([50, 50], "50"), 0),
        ("get input", lambda display: display.get_input_source()[0], (INPUT_SOURCES["HDMI 1"], "hdmi1"), 0),
        ("get model", lambda display: display.get_model_number(), ("SIMULATED-55", "SIMULATED-55"), 0),
        ("get platform", lambda display: display.get_platform_label(), ("Simulator", "Simulator"), 0),
    ],
)
def test_pyamasicp(site, words, action, expected, first):
    compare(site, "iiyama-sicp", words, lambda port: action(Commands(Client("127.0.0.1", port))), expected, first)


def start_emulator(site, pjlink_class, password):
    port = free_port()
    options = ["--host", "127.0.0.1", "--port", str(port), "--transition-delay", "3", "--password", "s3cret"]
    site.start(sys.executable, "-u", "-m", "pjlink_advance.emulator", *options, "--pj-class", pjlink_class).expect(
        "listening"
    )
    site.tables["hall"] = f"[displays.hall]\nprotocol = 'pjlink'\nport = '127.0.0.1:{port}'\npassword = '{password}'"
    messages = site.watch()
    site.start_bridge()

    def expect(name, *history):
        def seen():
            return [m.payload.decode() for m in list(messages) if m.topic == f"display2mqtt/hall/{name}/state"]

        eventually(lambda: seen() == list(history), seen)

    return expect


@pytest.mark.parametrize("pjlink_class", ["1", "2"])
def test_pjlink_advance_emulator(site, pjlink_class):
    expect = start_emulator(site, pjlink_class, "s3cret")
    expect("power", "OFF")
    site.publish("display2mqtt/hall/set", '{"power":"ON","input":"digital2","av_mute":"ON"}')
    expect("power_status", "off", "warming", "on")
    eventually(lambda: site.retained().get("display2mqtt/hall/input/state") == "digital2")
    eventually(lambda: site.retained().get("display2mqtt/hall/screen_blank/state") == "ON")
    for name, value in (("model", "EB-L735U"), ("lamp_hours", "1200"), ("fault", "ok"), ("link", "ok")):
        expect(name, value)
    if pjlink_class == "2":
        expect("serial_number", "X8JK0000001")
        expect("input_name", "HDMI2")
        # A start in standby clears what an earlier run may have measured.
        expect("resolution", "", "1920x1200")
    site.publish("display2mqtt/hall/power/set", "OFF")
    expect("power_status", "off", "warming", "on", "cooling", "off")


def test_pjlink_advance_refuses_a_wrong_password(site):
    start_emulator(site, "2", "wrong")("link", "auth_failed")
    site.bridge.expect("refused the PJLink password")
