"""A pseudo-terminal paced at 9600 baud, beside the time that its bytes take on a wire."""

import random
import re
import time
from collections import Counter

from programs import PROGRAM, Site
from rig import NO_DELAY, Stopwatch, percentile, run_bridge

EXCHANGE_MS = 2 * 13 * 10 / 9600 * 1000
SET_MS = 2 * EXCHANGE_MS  # the write and its read-back
SILENCE_MS = 1000 + (13 + 16) * 10 / 9600 * 1000  # the reply timeout, unless a command cuts it short


def start_chain(site, displays, present, keys=""):
    addresses = ",".join(str(address) for address in range(1, present + 1))
    site.start(
        PROGRAM,
        "simulate",
        "--protocol",
        "panoramic",
        "--pty",
        site.folder / "tty",
        "--baud",
        "9600",
        "--address",
        addresses,
    ).expect("simulating")
    tables = "".join(f"displays.d{address}.address = {address}\n" for address in range(1, displays + 1))
    bridge = run_bridge(
        site, f"defaults = {{ protocol = 'panoramic', port = './tty'{keys} }}\n{tables}", "--log-level", "trace"
    )
    bridge.expect(f"d{present}: answering")
    return bridge


def timed_sets(site, count, pause):
    watch, samples = Stopwatch(site, "d1"), []
    for _ in range(count):
        time.sleep(random.uniform(0, pause))
        samples.append(watch.milliseconds() / SET_MS)
    return samples


def requests_during(bridge, work):
    """Counts by address and property, the time taken in ms, and what `work` returned."""
    before, start = len(bridge.output()), time.monotonic()
    result = work()
    found = re.findall(r"\(id (\d+): get (\w+)\)", bridge.output()[before:])
    return Counter((int(address), name) for address, name in found), (time.monotonic() - start) * 1000, result


def lone_display():
    with Site(NO_DELAY) as site:
        start_chain(site, 1, 1)
        print(f"one display: median {percentile(timed_sets(site, 100, 0.1), 50):.3f}x wire time")


def saturated_chain():
    with Site(NO_DELAY) as site:
        bridge = start_chain(site, 16, 16, ", poll_status = '100ms', poll_settings = '10s'")
        counts, elapsed, _ = requests_during(bridge, lambda: time.sleep(40))
        print(f"saturated chain: {counts.total() * EXCHANGE_MS / elapsed:.1%} of the line's capacity used")
        for name in ("power", "brightness"):
            reads = [counts[address, name] for address in range(1, 17)]
            print(f"  {name} was read {min(reads)} to {max(reads)} times per display")


def chain_with_a_dead_display():
    with Site(NO_DELAY) as site:
        bridge = start_chain(site, 16, 15, ", poll_status = '100ms'")
        time.sleep(70)  # until the pauses between probes have stopped growing
        counts, elapsed, samples = requests_during(bridge, lambda: timed_sets(site, 400, 0.45))
        print(f"saturated, one dead: p90 {percentile(samples, 90):.2f}x wire time")
        print(f"  probing the dead takes at most {counts[16, 'power'] * SILENCE_MS / elapsed:.1%} of the line")


if __name__ == "__main__":
    lone_display()
    saturated_chain()
    chain_with_a_dead_display()
