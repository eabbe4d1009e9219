"""Prints the retained topics that PROGRAM leaves for this site."""

from brokers import MosquittoSite
from released_site import BASE, mute_the_lobby, start_released_site
from user import User, expect_stored, stored

with MosquittoSite() as site:
    user = User(site)
    start_released_site(site)
    mute_the_lobby(site)
    user.wait_for_quiet("", 5)
    site.bridge.stop()
    expect_stored(site, f"{BASE}/bridge/east/availability", "offline")
    for topic, payload in sorted(stored(site).items()):
        print(topic, payload)
