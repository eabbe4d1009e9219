"""One Home Assistant and one bridge with a display of every protocol."""

import json

import pytest
from home_assistant import HomeAssistant
from programs import PROGRAM, PROTOCOLS, Site, eventually

every_protocol = pytest.mark.parametrize("protocol", PROTOCOLS)
SHUTTERS = ("av_mute", "screen_blank")  # an everyday control of a projector


@pytest.fixture(scope="module")
def site():
    with Site() as running:
        for protocol in PROTOCOLS:
            running.add_display(protocol, protocol, "area = 'Lobby'", ["--later-firmware"])
        running.start_bridge()
        yield running


@pytest.fixture(scope="module")
def started(site):
    with HomeAssistant(site) as running:
        yield running


@pytest.fixture
def home(started):
    started.complaints.clear()
    yield started
    assert started.complaints == []


def entity(platform, protocol, name):
    return f"{platform}.{protocol.replace('-', '_')}_{name}"


def properties(site, protocol):
    return json.loads(site.retained()[f"display2mqtt/{protocol}/info"])["properties"]


def test_nothing_is_logged_at_the_start(started):
    for protocol in PROTOCOLS:
        started.expect(entity("switch", protocol, "power"), "on")
    assert started.complaints == []


@every_protocol
def test_every_property_has_an_entity(site, home, protocol):
    def difference():
        return {"target", *properties(site, protocol)} ^ {key.partition("/")[0] for key in home.entities(protocol)}

    eventually(lambda: not difference(), difference)
    prominent = {key for key, entry in home.entities(protocol).items() if entry.entity_category is None}
    assert {"power", "input"} <= prominent <= {"power", "input", "volume", "mute", "brightness", *SHUTTERS}
    assert home.area_of(protocol) == "Lobby"
    assert home.device(protocol).via_device_id == home.device("bridge/main").id


def test_a_device_shows_its_identity(home):
    eventually(lambda: home.device("iiyama-sicp").sw_version == "V1.0.0")
    assert home.device("iiyama-sicp").model == "SIMULATED-55"
    assert home.device("iiyama-sicp").serial_number == "SIM00000000001"
    home.expect("sensor.k_ascii_temperature", "38")
    assert home.attributes("sensor.k_ascii_operating_hours")["state_class"] == "total_increasing"
    assert home.entities("k-ascii")["setup_wizard"].disabled


@every_protocol
def test_changes_travel_both_ways(site, home, protocol):
    display, select = site.displays[protocol], entity("select", protocol, "input")
    tokens, labels = properties(site, protocol)["input"]["options"], home.attributes(select)["options"]
    home.call("select_option", select, option=labels[1])
    display.expect(f"input {tokens[1]}")
    home.expect(select, labels[1])
    another = 2 % len(tokens)  # some have only two
    display.type(f"input {tokens[another]}")
    home.expect(select, labels[another])


def test_the_obscure_entities_work_once_enabled(site, home):
    home.enable_everything()
    entity_ids = [entry.entity_id for protocol in PROTOCOLS for entry in home.entities(protocol).values()]

    def unusable():
        return [entity_id for entity_id in entity_ids if home.state(entity_id) in (None, "unavailable")]

    eventually(lambda: not unusable(), unusable)
    board = site.displays["k-ascii"]
    home.call("press", "button.k_ascii_key_menu")
    board.expect("key menu")
    home.call("set_value", "text.k_ascii_date", value="07-15")
    home.expect("text.k_ascii_date", "07-15")
    home.call("set_value", "number.k_ascii_bass", value=7)
    home.expect("number.k_ascii_bass", "7")
    home.call("select_option", "select.iiyama_sicp_gamma_curve", option="2.2")
    site.displays["iiyama-sicp"].expect("gamma_curve 2_2")
    home.expect("sensor.popai_diagnostic_0f01", "42")


def test_the_power_switch_works_in_standby(site, home):
    for service, state in (("turn_off", "off"), ("turn_on", "on")):
        for protocol in PROTOCOLS:
            home.call(service, entity("switch", protocol, "power"))
        for protocol in PROTOCOLS:
            site.displays[protocol].expect(f"power {state.upper()}")
            home.expect(entity("switch", protocol, "power"), state)
        home.expect("switch.all_displays_power", state)


def test_availability_follows_the_display(site, home):
    for display in site.displays.values():
        display.stop()
    for protocol, display in site.displays.items():
        home.expect(entity("switch", protocol, "power"), "unavailable")
        site.start(PROGRAM, "simulate", "--protocol", protocol, "--listen", display.port.removeprefix("tcp://"))
    for protocol in PROTOCOLS:
        home.expect(entity("switch", protocol, "power"), "on")


def test_availability_follows_the_bridge(site, home):
    home.expect("binary_sensor.display2mqtt_main_connection", "on")
    site.bridge.stop(kill=True)
    home.expect("binary_sensor.display2mqtt_main_connection", "off")
    for protocol in PROTOCOLS:
        home.expect(entity("switch", protocol, "power"), "unavailable")
    site.start_bridge()
    for protocol in PROTOCOLS:
        home.expect(entity("switch", protocol, "power"), "on")
