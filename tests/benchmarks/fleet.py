"""Thousands of iiyama-sicp displays, each on a TCP port of its own, at the default poll rates with discovery on."""

import time

from programs import Site, eventually
from rig import NO_DELAY, Listener, Stopwatch, cpu_seconds, percentile, resident_mb, run_bridge

DISCOVERY = "homeassistant/device/+/config"
WINDOW = 60  # one round of the slowest polls, and of telemetry
FLEETS = 5


def simulate_fleet(site, count):
    """Returns the one process that serves them all, and their ports."""
    displays = site.simulate("iiyama-sicp", "--count", str(count))
    eventually(lambda: displays.output().count("\n") == count)
    return displays, [line.split()[-1] for line in displays.output().splitlines()]


def start_fleet(site, count, settings="", numbered=False, **variables):
    """Returns the bridge once it has published everything, and how long it took until all were online."""
    displays, ports = simulate_fleet(site, count)
    rows = "".join(f"d{index},{port}" + f",{index + 1}" * numbered + "\n" for index, port in enumerate(ports))
    site.write("displays.csv", "id,port" + ",number" * numbered + "\n" + rows)
    with Listener(site, "display2mqtt/+/availability") as states, Listener(site, DISCOVERY, form="%t") as devices:
        start = time.monotonic()
        bridge = run_bridge(
            site, f"inventory = 'displays.csv'\ndefaults.protocol = 'iiyama-sicp'\n{settings}", **variables
        )
        states.wait_for(count, lambda line: line.startswith("display2mqtt/d") and line.endswith(" online\n"))
        online = time.monotonic() - start
        devices.wait_for(count + 2)
    time.sleep(5)
    bridge.displays = displays
    return bridge, online


def steady_cost(site, count):
    bridge, online = start_fleet(site, count)
    before = cpu_seconds(bridge)
    time.sleep(WINDOW)
    memory, core = resident_mb(bridge), (cpu_seconds(bridge) - before) / WINDOW
    print(f"{count} displays: {memory:.1f} MB, {core:.1%} of a core, all online after {online:.1f} s")
    return memory / count, core / count


def restart_broker(site, count):
    """Discovery is the last thing that the bridge republishes."""
    site.broker.stop(kill=True)
    site.start_broker()
    start = time.monotonic()
    with Listener(site, DISCOVERY, form="%t") as devices:
        with Listener(site, "display2mqtt/bridge/main/availability") as bridges:
            bridges.wait_for(1, lambda line: "online" in line)
        watch = Stopwatch(site, "d999")  # the last in the order of republishing
        samples = [watch.milliseconds() for _ in range(50)]
        commands_done = time.monotonic() - start
        devices.wait_for(count + 2)
    print(f"broker restart: everything republished after {time.monotonic() - start:.1f} s")
    print(f"  50 commands in its first {commands_done:.1f} s: median {percentile(samples, 50):.1f} ms")


def switch_all(site, count, power):
    with Listener(site, "display2mqtt/+/result") as results:
        start = time.monotonic()
        site.publish("display2mqtt/all/power/set", power)
        results.wait_for(count, lambda line: '"status":"ok"' in line)
        seconds = time.monotonic() - start
    time.sleep(3)
    return seconds


def switch_fresh_fleets(settings, count):
    """One fleet's time varies by half, so the figure is a median."""
    samples = {"OFF": [], "ON": []}
    for _ in range(FLEETS):
        with Site(settings) as site:
            start_fleet(site, count)
            for power, taken in samples.items():
                taken.append(switch_all(site, count, power))
    for power, taken in samples.items():
        print(
            f"all/power/set {power} to {count} displays: all confirmed after {percentile(taken, 50):.2f} s "
            f"({min(taken):.2f} to {max(taken):.2f})"
        )


if __name__ == "__main__":
    settings = NO_DELAY + "max_queued_messages 0\n"
    with Site(settings) as small:
        few = steady_cost(small, 500)
    with Site(settings) as large:
        many = steady_cost(large, 5000)
        print(f"  per display, beside 500: {many[0] / few[0]:.2f}x the memory, {many[1] / few[1]:.2f}x the processor")
        restart_broker(large, 5000)
    switch_fresh_fleets(settings, 2000)
