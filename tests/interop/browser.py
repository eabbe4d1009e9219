"""Real Chromium, kept off the network."""

import contextlib
import os
import shutil
from pathlib import Path

from hours import hours_from_now, schedule
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@contextlib.contextmanager
def chromium():
    path = shutil.which("chromium")
    assert path, "chromium is not installed"
    # Any name under .test stands for a site that points its name at this machine.
    rules = "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=[rules, "--disable-quic", "--no-proxy-server"])
        yield browser
        browser.close()


def control(page, label):
    return page.locator("#display").get_by_role("group", name=label, exact=True)


def accessibility_faults(page):
    """With everything unfolded: what axe finds, and whether the page scrolls sideways."""
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    too_wide = page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]
    page.evaluate((Path(os.environ["NODE_PATH"]) / "axe-core/axe.min.js").read_text())
    found = page.evaluate("axe.run()")["violations"]
    return [(one["id"], one["nodes"][0]["html"]) for one in found] + ["too wide"] * too_wide


def start_office(site, scheduled=()):
    """A small site with every kind of trouble, where some may be within opening hours. Returns its page's address."""
    for name, protocol, title, area, group, options in [
        ("lobby", "samsung-mdc", "Lobby wall", "Ground floor", "public", ()),
        ("reception", "philips-sicp", "Reception", "Ground floor", "public", ()),
        ("menu-1", "lg", "Menu board 1", "Canteen", "canteen", ()),
        ("menu-2", "lg", "Menu board 2", "Canteen", "canteen", ()),
        ("window", "samsung-mdc", "Shop window", "Ground floor", "public", ()),
        ("boardroom", "nec", "Boardroom", "Third floor", "meeting", ()),
        ("auditorium", "pjlink", "Auditorium", "First floor", "meeting", ("--standby",)),
        ("training", "k-ascii", "Training room", "Second floor", "meeting", ()),
        ("lifts", "iiyama-sicp", "Lift lobby", "Second floor", "public", ()),
        ("studio", "panoramic", "Studio", "Third floor", "meeting", ()),
        ("car-park", "iiyama-sicp", "Car park entrance", "Basement", "public", ()),
    ]:
        keys = f"name = '{title}'\narea = '{area}'\ngroups = ['{group}']\n"
        keys += "schedule = 'opening'\nwatts = 140\n" * (name in scheduled)
        site.add_display(name, protocol, keys + "input_names = { hdmi1 = 'Player' }" * (group == "public"), options)
    site.displays["car-park"].stop()
    site.displays["window"].type("temperature 74")
    site.displays["studio"].type("signal no_signal")
    site.displays["boardroom"].type("input displayport1")
    site.displays["menu-2"].type("input hdmi2")
    if scheduled:
        site.tables["opening"] = schedule("opening", hours_from_now(-2, 6)[0], "power = 'ON', input = 'hdmi1'")
    return site.start_page()
