"""A value that cannot be read stays with the display that it was sent to."""

import json
import signal

import pytest
from user import User, expect_stored, stored

MUTE = "display2mqtt/d/mute/state"


def reload(site):
    site.configure()
    site.bridge.process.send_signal(signal.SIGHUP)


def restart(site):
    site.bridge.stop()
    site.start_bridge()


@pytest.fixture
def user(mosquitto):
    """The user of a display that has been muted."""
    mosquitto.add_display("d", "panoramic")
    user = User(mosquitto)
    mosquitto.start_bridge()
    user.expect_online("d")
    user.command("d", "mute", "ON")
    expect_stored(mosquitto, MUTE, "ON")
    return user


@pytest.mark.parametrize("apply", [reload, restart])
def test_a_display_on_another_port_does_not_inherit_it(mosquitto, user, apply):
    mosquitto.add_display("d", "panoramic").type("volume 7")
    apply(mosquitto)
    user.expect("display2mqtt/d/volume/state", "7")
    expect_stored(mosquitto, MUTE, None)
    assert "mute" not in json.loads(stored(mosquitto)["display2mqtt/d/state"])


@pytest.mark.parametrize("apply", [reload, restart])
def test_a_display_that_is_only_renamed_keeps_it(mosquitto, user, apply):
    mosquitto.tables["d"] += "name = 'Foyer'\n"
    apply(mosquitto)
    # Discovery comes last, after the leftovers have been dealt with.
    user.expect_part("homeassistant/device/display2mqtt_d/config", "Foyer")
    user.check_obeys("d")
    assert stored(mosquitto, MUTE) == {MUTE: "ON"}
