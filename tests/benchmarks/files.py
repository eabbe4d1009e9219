"""What a protocol costs for being a file: latency beside a C++ driver, and the start and the memory of a bridge.

BASELINE_PROGRAM may name another build, to compare the start and the memory with.
"""

import os
import statistics
import subprocess
import time
from pathlib import Path

from programs import PROGRAM, Site
from rig import NO_DELAY, Listener, Stopwatch, percentile, resident_mb, run_bridge

# None of these has a gap or a pause, and each confirms a write with one read.
DRIVER, TEXT_FILE, BINARY_FILE = "k-ascii", "planar", "dell"
OLDEST_FILE = "benq"  # which an earlier build has too
DISPLAYS = 10
TWINS = Path(__file__).resolve().parent / "twins"
WITH_TWINS = (DRIVER, "samsung-mdc")


def latency(seconds):
    with Site(NO_DELAY) as site:
        for protocol in (*WITH_TWINS, TEXT_FILE, BINARY_FILE):
            site.add_display(protocol, protocol)
        for protocol in WITH_TWINS:
            twin = f"{protocol}-twin"
            site.add_display(twin, protocol)
            site.tables[twin] = site.tables[twin].replace(f"'{protocol}'", f"'{TWINS / twin}.toml'")
        run_bridge(site, "".join(site.tables.values())).expect("connected to")
        time.sleep(2)
        watches = [(protocol, Stopwatch(site, protocol)) for protocol in site.displays]
        for _, watch in watches * 50:
            watch.milliseconds()
        samples = {protocol: [] for protocol in site.displays}
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            watches.append(watches.pop(0))  # so that none always goes first
            for protocol, watch in watches:
                time.sleep(0.002)
                samples[protocol].append(watch.milliseconds())
    medians = {protocol: percentile(taken, 50) for protocol, taken in samples.items()}
    print(f"set to state, p50 of {len(samples[DRIVER])}: {DRIVER} {medians[DRIVER]:.3f} ms")
    for protocol in WITH_TWINS:
        ratio = medians[f"{protocol}-twin"] / medians[protocol]
        print(f"  {protocol} as a file, on the same simulator: {ratio:.3f}x its driver (goal 1.05x)")
    for protocol in (TEXT_FILE, BINARY_FILE):
        print(f"  {protocol}, on its own simulator: {medians[protocol] / medians[DRIVER]:.2f}x {DRIVER}")


def start(site, program, tables, run):
    """Milliseconds until each display's power is published, and megabytes a moment later."""
    base = f"run{run}"  # or what the last run left on the broker would count
    config = site.write("site.toml", f"[mqtt]\nurl = 'mqtt://127.0.0.1:{site.port}'\nbase_topic = '{base}'\n{tables}")
    with Listener(site, f"{base}/+/power/state") as listener:
        began = time.perf_counter()
        bridge = site.start(program, "run", "--config", config)
        listener.wait_for(DISPLAYS)
        milliseconds = (time.perf_counter() - began) * 1000
    time.sleep(0.4)
    megabytes = resident_mb(bridge)
    bridge.stop()
    return milliseconds, megabytes


def start_and_memory(rounds):
    kinds = [("ours", PROGRAM, protocol) for protocol in (DRIVER, OLDEST_FILE, TEXT_FILE, BINARY_FILE)]
    if baseline := os.environ.get("BASELINE_PROGRAM"):
        known = subprocess.check_output([baseline, "protocols"], text=True).split()
        kinds += [("baseline", baseline, protocol) for _, _, protocol in kinds if protocol in known]
    with Site(NO_DELAY) as site:
        tables = {}
        for protocol in {protocol for _, _, protocol in kinds}:
            site.add_fleet(DISPLAYS, protocol)
            tables[protocol] = "".join(site.tables.values())
        samples = {(build, protocol): [] for build, _, protocol in kinds}
        for run, (build, program, protocol) in enumerate(kinds * rounds):
            samples[build, protocol].append(start(site, program, tables[protocol], run))
    medians = {kind: [statistics.median(each) for each in zip(*taken, strict=True)] for kind, taken in samples.items()}
    print(f"{DISPLAYS} displays, until each has its power published; p50 of {rounds}")
    for protocol in (DRIVER, OLDEST_FILE, TEXT_FILE, BINARY_FILE):
        milliseconds, megabytes = medians["ours", protocol]
        print(f"  {protocol}: {milliseconds:.1f} ms, {megabytes:.1f} MB")
        nearest = protocol if ("baseline", protocol) in medians else DRIVER
        for build, other in (("ours", DRIVER), ("baseline", nearest)):
            if (build, other) in medians and (build, other) != ("ours", protocol):
                time_then, memory_then = medians[build, other]
                ratios = f"{milliseconds / time_then:.2f}x the time, {megabytes / memory_then:.2f}x the memory"
                print(f"    {ratios} of {other}" + (" in the baseline (goal 1.10x)" if build == "baseline" else ""))


if __name__ == "__main__":
    latency(seconds=12)
    start_and_memory(rounds=7)
