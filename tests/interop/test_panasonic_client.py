"""Both Panasonic protocol files on the LAN wiring, held against `ntcontrol-connection`."""

import json
import subprocess
from pathlib import Path

import pytest
from programs import PATIENCE
from relay import PASSWORD, USER, Peer, Relay, cases, log_in


def ntcontrol(port, action, password=""):
    command = ["node", Path(__file__).with_name("ntcontrol.cjs"), str(port), password, json.dumps(action)]
    return json.loads(subprocess.check_output(command, timeout=PATIENCE))


def peer(protocol):
    """The client has a header of its own where the vendor's text, and our driver, have `00`."""
    return Peer(protocol, ntcontrol, ("--wiring", "lan"), lambda received: received[-1].replace(b"20ADZZ;", b"00"))


def setting(ours, name, value):
    return ours, [name, value], [name], value


@cases(
    setting("power OFF", "Power", False),
    setting("input hdmi2", "InputSelect", "HD2"),
    setting("input hdbaset", "InputSelect", "DL1"),
    setting("screen_blank ON", "Shutter", True),
    setting("freeze ON", "Freeze", True),
    # The client counts these four from the middle of their range.
    setting("brightness 7", "Brightness", -25),
    setting("contrast 63", "Contrast", 31),
    setting("saturation 1", "Color", -31),
    setting("tint 40", "Tint", 8),
    setting("sharpness 15", "Sharpness", 15),
    setting("picture_mode movie", "PictureMode", "CIN"),
    setting("aspect 16_9", "Aspect", "2"),
    ("model RZ120", None, ["ModelName"], "RZ120"),
    ("lens_shift right", ["LensShiftHorizontal", "+00100"]),
    ("lens_shift down", ["LensShiftVertical", "+00101"]),
    ("lens_focus far", ["LensFocus", "+00100"]),
    ("lens_zoom out", ["LensZoom", "+00101"]),
    ("lens_memory 10", ["LensMemoryLoad", "+00009"]),
)
def test_a_projector(site, case):
    peer("panasonic-projector").check(site, case)


@cases(
    ("power OFF", ["Power", False], "QPW", "0"),
    ("input hdmi2", "IMS:HM2", "QMI", "HM2"),
    ("volume 7", "AVL:007", "QAV", "007"),
)
def test_a_display(site, case):
    """The client knows no commands of displays, so this is about the greeting and the framing."""
    peer("panasonic-display").check(site, case)


@pytest.mark.parametrize(("protocol", "on"), [("panasonic-projector", "001"), ("panasonic-display", "1")])
def test_the_login(site, protocol, on):
    with Relay(site, protocol, "--password", PASSWORD) as relay:
        assert ntcontrol(relay.port, "QPW", PASSWORD) == on
        assert log_in(site, relay, PASSWORD, *USER).stdout == "ON\n"


@pytest.mark.parametrize("protocol", ["panasonic-projector", "panasonic-display"])
def test_a_wrong_password(site, protocol):
    with Relay(site, protocol, "--password", PASSWORD) as relay:
        assert ntcontrol(relay.port, "QPW", "wrong-one") == {"error": "ERRA"}
        assert "refused" in log_in(site, relay, "wrong-one", *USER).stderr
