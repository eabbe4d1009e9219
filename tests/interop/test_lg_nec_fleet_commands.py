"""The commands that fleets use, held against `lg-rs232-tv` and NEC's own `nec-pd-sdk`."""

import contextlib
import datetime

import pytest
from lg_rs232_tv import RemoteKey
from nec_pd_sdk import constants as nec
from nec_pd_sdk.nec_pd_sdk import NECPD, PDAdvancedScheduleTuple, PDDateTimeTuple
from relay import Relay, compare
from test_other_implementations import test_lg_rs232_tv as compare_with_lg_client

LG_KEYS = {
    **{
        name: RemoteKey[name.upper()]
        for name in ["up", "down", "left", "right", "ok", "menu", "exit", "back", "home", "info"]
    },
    **{f"digit_{digit}": RemoteKey[f"NUM_{digit}"] for digit in range(10)},
    "source": RemoteKey.INPUT_TV_AV,
}
NEC_KEYS = {
    **{name: name for name in ("up", "down", "menu", "exit")},
    **{f"digit_{digit}": str(digit) for digit in range(10)},
    **{"left": "-", "right": "+", "ok": "set", "info": "display"},
}


@pytest.mark.parametrize(
    ("words", "action", "expected"),
    [
        *((f"set key {name}", lambda tv, key=key: tv.send_remote_key(key), None) for name, key in LG_KEYS.items()),
        ("set osd_messages OFF", lambda tv: tv.osd_off(), None),
        ("get osd_messages", lambda tv: tv.query_osd(), (True, "ON")),
    ],
)
def test_lg_rs232_tv(site, words, action, expected):
    compare_with_lg_client(site, words, action, expected)


@contextlib.contextmanager
def sdk(port):
    display = NECPD.from_ip_address("127.0.0.1", port)
    display.helper_set_destination_monitor_id(1)
    with contextlib.closing(display):
        yield display


def press(key):
    return lambda pd: pd.command_send_ir_remote_control_code(nec.PD_IR_COMMAND_CODES[key])


def put(opcode, value):
    return lambda pd: pd.command_set_parameter(opcode, value)


def get(opcode):
    return lambda pd: pd.command_get_parameter(opcode).current_value


def set_clock(*fields):
    return lambda pd: pd.command_date_and_time_write(PDDateTimeTuple(0, *fields))


@pytest.mark.parametrize(
    ("words", "action", "expected"),
    [
        *((f"set key {name}", press(key), None) for name, key in NEC_KEYS.items()),
        ("set auto_source failover", put(nec.OPCODE_INPUT_DETECT, 4), None),
        ("set sleep_timer 3h", put(nec.OPCODE_OFF_TIMER_HOURS, 3), None),
        ("set power_on_delay 20", put(nec.OPCODE_POWER_ON_DELAY, 20), None),
        ("set osd_messages OFF", put(nec.OPCODE_OSD__INFORMATION_OSD, 0), None),
        ("set auto_brightness ON", put(nec.OPCODE_ROOM_LIGHT_SENSING, 2), None),
        ("set fan_mode high", put(nec.OPCODE_FAN__FAN_CONTROL, 2), None),
        ("set input usb_c1", put(nec.OPCODE_INPUT, 137), None),
        ("set power_save ON", lambda pd: pd.command_power_save_mode_write(0), None),
        ("set power_save_delay 1min", lambda pd: pd.command_auto_power_save_time_write(12), None),
        ("set date 07-15", set_clock(24, 7, 15, 1, 12, 0, 0), None),
        ("set time 08:30", set_clock(24, 1, 1, 1, 8, 30, 0), None),
        ("get power_save", lambda pd: pd.command_power_save_mode_read(), (2, "OFF")),
        ("get power_save_delay", lambda pd: pd.command_auto_power_save_time_read(), (1, "5s")),
        ("get illuminance", get(nec.OPCODE_CURRENT_LUMINANCE_READ_ONLY), (120, "120")),
        ("get time", lambda pd: str(pd.helper_date_and_time_read()[0]), ("2024-01-01 12:00:00", "12:00:00")),
    ],
)
def test_nec_pd_sdk(site, words, action, expected):
    def drive(port):
        with sdk(port) as display:
            return action(display)

    # Ours reads the clock first, to keep its other fields.
    compare(site, "nec", words, drive, expected, first=int(words.startswith(("set date", "set time"))))


def test_nec_failover_inputs(site):
    priorities = [getattr(nec, f"OPCODE_CUSTOM_DETECT_PRIORITY_{place}") for place in (1, 2, 3)]
    with Relay(site, "nec") as relay:
        relay.ours("set failover_inputs displayport1,hdmi2,vga1")
        with sdk(relay.port) as display:
            assert [get(opcode)(display) for opcode in priorities] == [15, 18, 1]
            display.command_set_parameter(priorities[1], 3)
        assert relay.ours("get failover_inputs")[1] == "displayport1,dvi1,vga1"


def test_nec_sync_clock(site):
    with Relay(site, "nec") as relay:
        before = datetime.datetime.now().replace(second=0, microsecond=0)
        relay.ours("set sync_clock")
        with sdk(relay.port) as display:
            assert before <= display.helper_date_and_time_read()[0] <= datetime.datetime.now()


def test_nec_timers(site):
    monday_and_friday = PDAdvancedScheduleTuple(0, 2, 1, 6, 30, 17, 0x11, 0x06, 3, 0, 0, 0, 1, 0, 0, 0)
    with Relay(site, "nec") as relay:
        with sdk(relay.port) as display:
            display.command_advanced_schedule_write(2, monday_and_friday)
            assert display.helper_advanced_schedule_week_string(monday_and_friday.week) == "Mon, Fri"
            assert display.command_schedule_read(2)[2:6] == (6, 30, 24, 60)
        assert relay.ours("get timers")[1] == "on mon,fri 06:30"

        ours, _ = relay.ours("set disable_timers")
        with sdk(relay.port) as display:
            kept = display.command_advanced_schedule_read(2)
            assert relay.take()[-1] == ours[-1]
            assert not display.helper_advanced_schedule_is_enabled(kept)
            assert kept == monday_and_friday._replace(type=0x02)
            assert display.command_advanced_schedule_enable_disable(2, 0) == (0, 2, 0)
            assert relay.take()[-1] == ours[-2]

            assert display.command_advanced_schedule_enable_disable(2, 1) == (0, 2, 1)
            assert display.helper_advanced_schedule_is_enabled(display.command_advanced_schedule_read(2))
            display.command_set_parameter(nec.OPCODE_DISABLE_SCHEDULE, 3)
        assert relay.ours("get timers")[1] == "none"
