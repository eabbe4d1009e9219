"""Takes the README's picture of the status page. docs/update-screenshot runs it."""

from browser import chromium, control, expect, start_office
from programs import ROOT, Site

with Site() as site, chromium() as browser:
    page = browser.new_page(viewport={"width": 1360, "height": 940})
    page.goto(start_office(site, scheduled=("lobby", "reception")) + "#lobby")
    expect(page.get_by_role("button", name="3 Problems")).to_be_visible()
    expect(page.get_by_role("button", name="0 Off target")).to_be_visible()
    site.displays["reception"].type("input hdmi2")
    expect(page.get_by_role("button", name="1 Off target")).to_be_visible()
    control(page, "Volume").get_by_role("slider").fill("35")
    expect(page.locator("#results")).to_contain_text("Volume 35")
    expect(control(page, "Volume")).not_to_have_attribute("aria-busy", "true")
    page.locator("#name").focus()
    page.screenshot(path=ROOT / "docs/status-page.png")
