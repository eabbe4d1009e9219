"""The bridge's retained availability ends up true, however a connection ends."""

import pytest
from programs import eventually
from user import BRIDGE_AVAILABILITY, User, expect_stored, stored


@pytest.mark.parametrize("mqtt", ["5", "3.1.1"])
@pytest.mark.parametrize("delay_at_stop", [0.1, 3], ids=["distant", "too_slow_to_acknowledge"])
def test_a_clean_stop_of_a_fleet_ends_offline(mosquitto, proxy_to, mqtt, delay_at_stop):
    mosquitto.add_fleet(400, "panoramic")
    proxy = proxy_to(mosquitto, delay=0.1, mqtt=mqtt)
    mosquitto.start_bridge(url=proxy.url)
    expect_stored(mosquitto, BRIDGE_AVAILABILITY, "online")
    eventually(lambda: len(proxy.published()) > 50)

    proxy.delay = delay_at_stop
    mosquitto.bridge.stop()
    assert mosquitto.bridge.process.returncode == 0
    eventually(lambda: all(connection.over for connection in proxy.connections))
    assert stored(mosquitto, BRIDGE_AVAILABILITY) == {BRIDGE_AVAILABILITY: "offline"}


@pytest.mark.parametrize("mqtt", ["5", "3.1.1"])
def test_a_late_will_is_put_right(each_site, proxy_to, mqtt):
    each_site.add_display("d", "panoramic")
    proxy, user = proxy_to(each_site, mqtt=mqtt, as_cluster=True), User(each_site)
    each_site.start_bridge("keepalive = 60", proxy.url)
    user.expect_online("d")
    ended = []

    def end_late():
        old = proxy.connections[-1]
        old.sever()
        ended.append(old)
        user.expect_messages(BRIDGE_AVAILABILITY, len(ended) + 1)
        user.check_obeys("d")
        old.end()

    user.expect_will(end_late)
    user.expect(BRIDGE_AVAILABILITY, "online")
    expect_stored(each_site, BRIDGE_AVAILABILITY, "online")
    assert len(proxy.connections) == len(ended) + 1
