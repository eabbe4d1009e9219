"""The processor time of an idle fleet, beside bare epoll loops that make the same polls at the same time."""

import operator
import random
import re
import statistics
import time
from collections import Counter, namedtuple
from pathlib import Path

from fleet import WINDOW, simulate_fleet, start_fleet
from programs import PROGRAM, Site
from rig import NO_DELAY, cpu_seconds, run_bridge

COUNT = 2000
WINDOWS = 3
# In ms. The bridge saves wake-ups by making polls together, so one loop is given the same saving.
BEATS = {"an even loop": 1, "a loop on the bridge's beat": 50}
BARE_POLLER = Path(PROGRAM).parent / "tests" / "bare_poller"

Work = namedtuple("Work", "seconds requests size")


def learn_polls():
    """The bridge's own requests by their default period in ms, from its trace at faster rates."""
    with Site() as site:
        display = f"protocol = 'iiyama-sicp', port = '{site.simulate('iiyama-sicp').port}'"
        rates = "poll_status = 1, poll_settings = 4, poll_diagnostics = 4"
        bridge = run_bridge(site, f"displays.d = {{ {display}, {rates} }}", "--log-level", "trace")
        time.sleep(10)
        sent = Counter(frame.replace(" ", "") for frame in re.findall(r" -> ([0-9A-F ]+)  \(", bridge.output()))
    return {
        5000: [frame for frame, times in sent.items() if times > 6],
        60000: [frame for frame, times in sent.items() if 1 < times <= 6],
    }


def start_bare_poller(site, polls, beat):
    displays, ports = simulate_fleet(site, COUNT)
    dice = random.Random(1)
    rounds = [
        f"{port.rpartition(':')[2]} {dice.randrange(0, period, beat)} {period} {' '.join(frames)}\n"
        for port in ports
        for period, frames in polls.items()
    ]
    poller = site.start(BARE_POLLER, site.write("plan.txt", "".join(rounds)))
    poller.expect("ready")
    return poller, displays


def work_so_far(program, displays):
    """Processor time, and the requests and their bytes as the displays' process counts them."""
    io = dict(line.split(": ") for line in Path(f"/proc/{displays.process.pid}/io").read_text().splitlines())
    return Work(cpu_seconds(program), int(io["syscw"]), int(io["rchar"]))


def measure_window(runners):
    """Returns each one's share of a core."""
    before = {name: work_so_far(*runner) for name, runner in runners.items()}
    time.sleep(WINDOW)
    after = {name: work_so_far(*runner) for name, runner in runners.items()}
    work = {name: Work(*map(operator.sub, after[name], before[name])) for name in runners}
    ours = work["the bridge"]
    for name, done in work.items():
        print(f"  {name}: {done.seconds / WINDOW:.2%} of a core for {done.requests} requests")
        assert abs(done.requests / ours.requests - 1) < 0.02 and abs(done.size / ours.size - 1) < 0.02, "polls differ"
    return {name: done.seconds / WINDOW for name, done in work.items()}


if __name__ == "__main__":
    learnt = learn_polls()
    with Site(NO_DELAY + "max_queued_messages 0\n") as fleet:
        loops = {name: start_bare_poller(fleet, learnt, beat) for name, beat in BEATS.items()}
        bridge, _ = start_fleet(fleet, COUNT)
        windows = [measure_window(loops | {"the bridge": (bridge, bridge.displays)}) for _ in range(WINDOWS)]
    for loop in loops:
        ratio = statistics.median(shares["the bridge"] / shares[loop] for shares in windows)
        print(f"{COUNT} idle displays: {ratio:.2f}x the processor time of {loop}")
