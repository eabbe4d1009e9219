"""Targets, edges and energy in Home Assistant."""

from home_assistant import HomeAssistant
from homeassistant.components.energy.validate import ENERGY_USAGE_UNITS
from hours import desire, hours_from_now, schedule
from programs import eventually
from user import User


def test_it_shows_the_target_the_next_edge_and_energy_for_its_dashboard(site):
    hours, _, closing = hours_from_now(-2, 6)
    site.tables["office"] = schedule("office", hours, "power = 'ON', input = 'hdmi2'")
    site.add_display("lobby", "philips-sicp", "schedule = 'office'\nwatts = 2000")
    site.add_display("cellar", "philips-sicp")
    user = User(site)
    site.start_bridge()
    with HomeAssistant(site) as home:
        home.expect("sensor.lobby_target", "power ON, input hdmi2")
        eventually(lambda: home.attributes("sensor.lobby_target").get("reached"))
        assert home.attributes("sensor.lobby_target")["source"] == "schedule:office"
        home.expect("sensor.lobby_next_edge", closing.isoformat())
        assert home.attributes("sensor.lobby_next_edge")["device_class"] == "timestamp"

        def energy():
            user.publish("display2mqtt/lobby/estimated_energy/get", "")
            return home.state("sensor.lobby_estimated_energy") not in (None, "unknown", "unavailable", "0", "0.0")

        eventually(energy, pause=0.2)
        assert float(home.state("sensor.lobby_estimated_energy")) > 0
        meter = home.attributes("sensor.lobby_estimated_energy")
        assert meter["unit_of_measurement"] in ENERGY_USAGE_UNITS[meter["device_class"]]
        assert meter["state_class"] == "total_increasing"

        home.expect("sensor.cellar_target", "unknown")
        desire(user, "cellar", volume=7)
        home.expect("sensor.cellar_target", "volume 7")
        eventually(lambda: home.attributes("sensor.cellar_target").get("source") == "desired:cellar")
        desire(user, "cellar")
        home.expect("sensor.cellar_target", "unknown")
        eventually(lambda: "source" not in home.attributes("sensor.cellar_target"))
        assert home.complaints == []
