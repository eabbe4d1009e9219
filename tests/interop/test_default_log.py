"""At its default level the log tells what went wrong and when it was over, in few lines."""

import pytest
from programs import eventually
from user import User


@pytest.fixture
def user(mosquitto):
    mosquitto.add_display("lobby", "panoramic", options=("--lacks", "mute"))
    user = User(mosquitto)
    mosquitto.start_bridge()
    user.expect("display2mqtt/lobby/signal/state", "ok")
    return user


def test_a_failed_command_is_named(mosquitto, user):
    mosquitto.bridge.expect_line("lobby", "mute", user.command("lobby", "mute", "ON")["error"])


def test_a_problem_and_its_end_are_named(mosquitto, user):
    mosquitto.displays["lobby"].type("signal no_signal")
    mosquitto.bridge.expect_line("lobby", "no_signal")
    user.expect("display2mqtt/lobby/problem/state", "ON")
    earlier = len(mosquitto.bridge.lines_with("lobby"))
    mosquitto.displays["lobby"].type("signal ok")
    user.expect("display2mqtt/lobby/problem/state", "OFF")
    eventually(lambda: len(mosquitto.bridge.lines_with("lobby")) == earlier + 1, mosquitto.bridge.output)


def test_a_thousand_failing_commands_give_few_lines(mosquitto, user):
    earlier = len(mosquitto.bridge.lines_with())
    for volume in range(1000, 2000):
        user.publish("display2mqtt/lobby/volume/set", str(volume))
    assert {result["error"] for result in user.results("lobby", at_least=1000)} == {"invalid_value"}
    mosquitto.bridge.expect_line("lobby", "volume", "invalid_value")
    assert len(mosquitto.bridge.lines_with()) - earlier <= 20, mosquitto.bridge.output()
