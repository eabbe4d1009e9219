"""A fleet on a schedule beside one without, at the same time. DISPLAYS sets their size."""

import os
import signal
import statistics
import time

from fleet import WINDOW, start_fleet
from hours import schedule, zone_where_soon
from programs import Site
from rig import NO_DELAY, Listener, cpu_seconds, resident_mb

COUNT = int(os.environ.get("DISPLAYS", 5000))
WINDOWS = 2
ROUNDS = 3
NOTICE = 15  # seconds in which a fleet settles before it is switched
EDGES = {"OFF": 19, "ON": 7}
BROKER = NO_DELAY + "max_queued_messages 0\n"


def is_at(power):
    return lambda line: f'"power":"{power}"' in line and '"reached":true' in line


def office_in(zone):
    return "defaults.schedule = 'office'\n" + schedule("office", "daily 07:00-19:00", zone=zone)


def start_scheduled_fleet(site):
    noon, _ = zone_where_soon(site, 12, seconds=0)
    bridge, _ = start_fleet(site, COUNT, office_in(noon), TZDIR=str(site.folder))
    with Listener(site, "display2mqtt/+/target") as targets:
        targets.wait_for(COUNT, is_at("ON"))
    return bridge


def compare_idle(plain, scheduled):
    ratios = []
    for _ in range(WINDOWS):
        before = cpu_seconds(plain), cpu_seconds(scheduled)
        time.sleep(WINDOW)
        without, within = cpu_seconds(plain) - before[0], cpu_seconds(scheduled) - before[1]
        print(f"  {within / WINDOW:.2%} of a core with schedules, {without / WINDOW:.2%} without")
        ratios.append(within / without)
    without, within = resident_mb(plain), resident_mb(scheduled)
    print(f"  {within:.1f} MB with schedules, {without:.1f} MB without")
    processor, memory = statistics.median(ratios), within / without
    print(f"{COUNT} idle displays with schedules: {processor:.2f}x the processor time, {memory:.2f}x the memory")


def time_edge(site, bridge, power):
    """From the edge until every display's target is reached. A reload brings the edge near."""
    zone, edge = zone_where_soon(site, EDGES[power], NOTICE)
    config = site.folder / "site.toml"
    config.write_text(config.read_text().partition("defaults.schedule")[0] + office_in(zone))
    with Listener(site, "display2mqtt/+/target") as targets:
        targets.wait_for(COUNT)  # the retained ones
        bridge.process.send_signal(signal.SIGHUP)
        targets.wait_for(COUNT)  # with their new end
        assert time.time() < edge - 1, f"the reload did not settle within {NOTICE} s"
        targets.wait_for(COUNT, is_at(power))
        return time.time() - edge


def time_command(site, power):
    """From the command until every display's result."""
    time.sleep(NOTICE)
    with Listener(site, "display2mqtt/+/result") as results:
        start = time.time()
        site.publish("display2mqtt/all/set", f'{{"power":"{power}"}}')
        results.wait_for(COUNT, lambda line: '"status":"ok"' in line)
        return time.time() - start


def compare_edges(plain_site, scheduled_site, scheduled):
    """The fleets take turns. One switch's time varies by half, so the figure is a ratio of medians."""
    samples = {power: [] for power in EDGES}
    for power in [*EDGES] * ROUNDS:
        by_edge, by_command = time_edge(scheduled_site, scheduled, power), time_command(plain_site, power)
        print(f"  {power}: {by_edge:.2f} s by an edge, {by_command:.2f} s by all/set")
        samples[power].append((by_edge, by_command))
    for power, pairs in samples.items():
        by_edge, by_command = map(statistics.median, zip(*pairs, strict=True))
        print(f"{power} for {COUNT} displays: an edge is confirmed in {by_edge / by_command:.2f}x the time of all/set")


if __name__ == "__main__":
    with Site(BROKER) as first, Site(BROKER) as second:
        plain_bridge, _ = start_fleet(first, COUNT)
        scheduled_bridge = start_scheduled_fleet(second)
        compare_idle(plain_bridge, scheduled_bridge)
        compare_edges(first, second, scheduled_bridge)
