"""Fleet settings of the Samsung and SICP simulators and drivers, held against clients that others wrote."""

import asyncio
import subprocess
from datetime import datetime, time, timedelta

import pytest
from programs import PATIENCE, PROGRAM
from pyamasicp.client import Client
from pyamasicp.commands import Commands
from relay import Relay, compare
from samsung_mdc import MDC

RESTART_DAY = MDC.weekly_restart.WEEKDAY
TIMER_DAY = MDC.timer_15.WEEKDAY
LONGEST_URL = "https://example.com/" + "a" * 180


def samsung(port, command, *arguments):
    async def drive():
        async with MDC(f"127.0.0.1:{port}") as display:
            return await getattr(display, command)(1, *arguments)

    return asyncio.run(drive())


def ours(relay, verb, *words, kind="--protocol"):
    """Runs to its end, and returns what it printed."""
    command = [PROGRAM, verb, kind, relay.protocol, "--port", f"127.0.0.1:{relay.port}", *words]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=PATIENCE).stdout.strip()


@pytest.mark.parametrize(
    ("name", "value", "command", "data"),
    [
        ("input", "scart1", "input_source", ["SCART1"]),
        ("input", "analog_tv", "input_source", ["RF_TV"]),
        ("input", "ocm", "input_source", ["OCM"]),
        ("input", "whiteboard", "input_source", ["IWB"]),
        ("input", "remote_workspace", "input_source", ["REMOTE_WORKSPACE"]),
        ("auto_source", "failover", "auto_source_switch", ["ON"]),
        ("failover_inputs", "hdmi2,vga1", "auto_source", ["ON", "HDMI2", "PC"]),
        ("failover_inputs", "any,dvi1", "auto_source", ["ON", "NONE", "DVI"]),
        ("power_save", "ON", "standby", ["ON"]),
        ("power_restore", "on", "auto_power", ["ON"]),
        ("restart_schedule", "mon,sat 23:05", "weekly_restart", [(RESTART_DAY.SAT, RESTART_DAY.MON), time(23, 5)]),
        ("osd_messages", "ON", "osd", [True]),
        ("launcher", "url", "launcher_play_via", ["URL_LAUNCHER"]),
        ("launcher", "whiteboard", "launcher_play_via", ["MAGIC_IWB"]),
        ("url", LONGEST_URL, "launcher_url_address", [LONGEST_URL]),
        ("tile_layout", "4x4", "video_wall_model", ["4,4", 1]),
        ("date", "02-29", "clock_s", [datetime(2020, 2, 29, 12, 0, 0)]),
        ("time", "00:15:07", "clock_s", [datetime(2020, 1, 1, 0, 15, 7)]),
        ("time", "23:15:07", "clock_s", [datetime(2020, 1, 1, 23, 15, 7)]),
    ],
)
def test_each_side_reads_what_the_other_set(site, name, value, command, data):
    with Relay(site, "samsung-mdc") as relay:
        acknowledged = samsung(relay.port, command, data)
        their_write = relay.take()[-1]
        assert ours(relay, "get", name) == value
    with Relay(site, "samsung-mdc") as relay:
        ours(relay, "set", name, value)
        assert their_write in relay.take()
        assert samsung(relay.port, command) == acknowledged


@pytest.mark.parametrize(
    ("key", "theirs"),
    [
        *((side, f"CURSOR_{side.upper()}") for side in ("up", "down", "left", "right")),
        *((f"digit_{digit}", str(digit)) for digit in range(10)),
        *((name, name.upper()) for name in ("menu", "exit", "source")),
        ("ok", "ENTER"),
        ("back", "RETURN"),
        ("home", "CONTENT"),
        ("info", "DISPLAY"),
    ],
)
def test_samsung_keys(site, key, theirs):
    compare(
        site, "samsung-mdc", f"set key {key}", lambda port: samsung(port, "virtual_remote", [f"KEY_{theirs}"]), None
    )


def test_samsung_sync_clock(site):
    with Relay(site, "samsung-mdc") as relay:
        before = datetime.now().replace(microsecond=0)
        ours(relay, "set", "sync_clock", "1")
        (clock,) = samsung(relay.port, "clock_s")
        assert timedelta(0) <= clock - before <= timedelta(seconds=PATIENCE)
        assert samsung(relay.port, "clock_m") == (clock.replace(second=0),)


def test_samsung_timers(site):
    days = (TIMER_DAY.SUN, TIMER_DAY.WED)
    long_form = [time(0, 10), True, time(12, 20), True, "MON_SAT", (), "MANUAL_WEEKDAY", days, 7, "HDMI2", "APPLY_BOTH"]
    short_form = [time(9, 0), False, time(17, 45), True, "SAT_SUN", (), 7, "HDMI2", "APPLY_BOTH"]
    with Relay(site, "samsung-mdc") as relay:
        first = samsung(relay.port, "timer_15", 1, long_form)
        last = samsung(relay.port, "timer_13", 7, short_form)
        assert ours(relay, "get", "timers") == "on mon-sat 00:10; off wed,sun 12:20; off sat-sun 17:45"
        ours(relay, "set", "disable_timers", "1")
        assert samsung(relay.port, "timer_15", 1, []) == (first[0], False, first[2], False, *first[4:])
        assert samsung(relay.port, "timer_13", 7, []) == (last[0], False, last[2], False, *last[4:])
        assert ours(relay, "get", "timers") == "none"


def test_pyamasicp_selects_an_input_in_the_other_numbering(site):
    with Relay(site, "philips-a6") as relay:
        display = Commands(Client("127.0.0.1", relay.port))
        display.set_input_source(0x06, 0x03, 0x01, 0x00)
        their_write = relay.take()[-1]
        # It cannot read the input back, since it takes every report for UTF-8.
        display.disconnect()
        assert ours(relay, "get", "input", kind="--profile") == "hdmi2"
        ours(relay, "set", "input", "hdmi2", kind="--profile")
        assert their_write in relay.take()
