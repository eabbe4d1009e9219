"""BACnet's clients and errors on the status page and in the metrics."""

import re
import socket
import subprocess
import urllib.request

from bacnet_clients import refusal
from bacnet_site import OBJECTS
from browser import accessibility_faults, expect
from programs import PATIENCE, ROOT, eventually

COMMAND = OBJECTS["lobby.volume_command"]
WITHOUT_BROKER = "enabled = false\n[http]\nlisten = 0"


def test_the_page_shows_clients_and_errors_and_misses_no_broker(office, bacpypes, new_page):
    device, page = office.start(bacpypes, settings=WITHOUT_BROKER), new_page()
    page.goto(office.site.bridge.expect("the status page is at "))
    expect(page.locator("#connection")).to_have_text("Running without MQTT")
    expect(page.locator("#connection")).to_have_attribute("data-tone", "good")

    page.get_by_role("link", name="BACnet", exact=True).click()
    panel = page.get_by_role("region", name="BACnet")
    expect(panel).to_contain_text(f"Device 4321 at {office.address} 0 subscriptions · 0 errors")
    device.subscribe(COMMAND, 1, confirmed=False)
    refusal(device.write, COMMAND, 101, priority=8)
    expect(panel).to_contain_text("1 subscription · 1 error")
    expect(panel.get_by_role("listitem")).to_have_text(
        [re.compile(r"\d\d:\d\d:\d\d127\.0\.0\.1\d+ requests · 1 errorLast error: WriteProperty: value-out-of-range$")]
    )
    page.set_viewport_size({"width": 320, "height": 640})
    assert accessibility_faults(page) == []
    page.keyboard.press("Escape")
    expect(panel).to_be_hidden()
    expect(page.get_by_role("link", name="BACnet", exact=True)).to_be_focused()

    device.write(COMMAND, 21, priority=8)
    expect(page.get_by_role("row", name="lobby")).to_contain_text("Target: BACnet Output of lobby")
    page.get_by_role("link", name="Timeline").click()
    expect(page.locator("#fleet-events")).to_contain_text("→ 21over BACnet")


def test_the_page_has_no_link_without_bacnet(site, new_page):
    page = new_page()
    page.goto(site.start_page())
    expect(page.locator("#connection")).to_have_text("Broker connected")
    expect(page.locator("#open-bacnet")).to_be_hidden()


def test_the_metrics_and_a_bbmd_that_is_silent(office, bacpypes, new_page):
    with socket.socket(type=socket.SOCK_DGRAM) as bbmd:
        bbmd.bind(("127.0.0.1", 0))
        device = office.start(bacpypes, f"bbmd = '127.0.0.1:{bbmd.getsockname()[1]}'", WITHOUT_BROKER)
        url, page = office.site.bridge.expect("the status page is at "), new_page()
        page.goto(url)
        page.get_by_role("link", name="BACnet: no BBMD").click()
        expect(page.get_by_role("region", name="BACnet")).to_contain_text("Not registered with its BBMD")

        def scrape():
            with urllib.request.urlopen(url + "metrics", timeout=PATIENCE) as response:
                return response.read().decode()

        def counts():
            return {name: int(value) for name, value in re.findall(r"(?m)^display2mqtt_(bacnet_\w+) (\d+)$", scrape())}

        before = counts()["bacnet_requests_total"]
        device.subscribe(COMMAND, 1, confirmed=False)
        refusal(device.write, COMMAND, 5)
        bbmd.sendto(b"no BACnet", ("127.0.0.1", int(office.address.split(":")[1])))
        wanted = {"requests_total": before + 2, "errors_total": 1, "dropped_total": 1}
        wanted |= {"clients": 1, "subscriptions": 1, "bbmd_registered": 0}
        eventually(lambda: counts() == {f"bacnet_{name}": count for name, count in wanted.items()}, counts)

        assert "display2mqtt_broker_connected" not in scrape()
        checked = subprocess.run(["promtool", "check", "metrics"], input=scrape(), capture_output=True, text=True)
        assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")
        assert [name for name in counts() if f"`{name}`" not in (ROOT / "docs/collectors.md").read_text()] == []
