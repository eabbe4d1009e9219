"""Real Chromium, kept off the network."""

import contextlib
import shutil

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


def start_office(site):
    """A small site with every kind of trouble. Returns the address of its page."""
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
        site.add_display(name, protocol, keys + "input_names = { hdmi1 = 'Player' }" * (group == "public"), options)
    site.displays["car-park"].stop()
    site.displays["window"].type("temperature 74")
    site.displays["studio"].type("signal no_signal")
    site.displays["boardroom"].type("input displayport1")
    site.displays["menu-2"].type("input hdmi2")
    return site.start_page()
