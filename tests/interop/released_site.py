"""The site of tests/released, on simulated displays."""

import shutil

from programs import ROOT
from user import User

RELEASED = ROOT / "tests/released"
BASE = "campus/av"
SIMULATORS = {
    "tcp://127.0.0.1:4001": ("panoramic", "--address", "3"),
    "tcp://127.0.0.1:4002": (RELEASED / "board.toml", "--lacks", "contrast"),
    "tcp://127.0.0.1:4003": (RELEASED / "acme.toml", "--address", "1,2"),
}


def start_released_site(site, *simulator_options, without=None):
    """Runs a copy of the files in which only the ports differ, and perhaps a row of the inventory is missing."""
    copy = shutil.copytree(RELEASED, site.folder / "released")
    for written, (protocol, *options) in SIMULATORS.items():
        port = site.simulate(protocol, *options, *simulator_options).port
        for file in (copy / "site.toml", copy / "displays.csv"):
            file.write_bytes(file.read_bytes().replace(written.encode(), port.encode()))
    if without:
        rows = (copy / "displays.csv").read_bytes().splitlines(keepends=True)
        (copy / "displays.csv").write_bytes(b"".join(row for row in rows if not row.startswith(without.encode())))
    url = f"mqtt://127.0.0.1:{site.port}"
    site.launch_bridge(copy / "site.toml", DISPLAY2MQTT_MQTT_URL=url, DISPLAY2MQTT_HTTP_LISTEN="127.0.0.1:0")


def mute_the_lobby(site):
    """Its protocol cannot read that back, so only the broker remembers it."""
    user = User(site)
    user.expect_part(f"{BASE}/lobby/power/state", "true")
    user.publish(f"{BASE}/lobby/mute/set", "ON")
    user.expect(f"{BASE}/lobby/mute/state", "true")
