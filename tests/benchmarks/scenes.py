"""ON, an input and a volume, then OFF, on a paced pseudo-terminal, beside what the bytes and the pauses need."""

import json
import random
import statistics
import subprocess
import time
from pathlib import Path

from programs import PROGRAM, Site
from rig import NO_DELAY, run_bridge

SCENE_FLOOR = Path(PROGRAM).parent / "tests" / "scene_floor"
LONGEST_PAUSE = 15  # seconds; NEC's, after a power command


def tell_all(site, messages, displays, values):
    """Returns the seconds until the last result, all of which must be ok."""
    del messages[:]
    start = time.monotonic()
    site.clients[0].publish("display2mqtt/all/set", json.dumps(values), qos=1)
    while len(results := [m for m in messages if m.topic.endswith("/result")]) < displays * len(values):
        assert time.monotonic() < start + 200, f"only {len(results)} results came"
        time.sleep(0.005)
    assert all(json.loads(result.payload)["status"] == "ok" for result in results), [r.payload for r in results]
    return time.monotonic() - start


def ratios(displays, rounds, protocol, baud, source, volume, least_microseconds):
    with Site(NO_DELAY) as site:
        addresses = range(1, displays + 1)
        wire = ("--pty", site.folder / "tty", "--baud", baud, "--address", ",".join(map(str, addresses)))
        site.start(PROGRAM, "simulate", "--protocol", protocol, *wire).expect("simulating")
        tables = "".join(f"displays.d{address}.address = {address}\n" for address in addresses)
        run_bridge(site, f"defaults = {{ protocol = '{protocol}', port = './tty' }}\n{tables}").expect(
            f"d{displays}: answering"
        )
        messages = site.watch()
        tell_all(site, messages, displays, {"power": "OFF"})
        for _ in range(rounds):
            time.sleep((LONGEST_PAUSE if protocol == "nec" else 5) + random.uniform(0, 5))
            seconds = tell_all(site, messages, displays, {"power": "ON", "input": source, "volume": int(volume)})
            seconds += tell_all(site, messages, displays, {"power": "OFF"})
            yield seconds * 1e6 / int(least_microseconds)


if __name__ == "__main__":
    for displays, rounds in ((16, 3), (32, 1)):
        for line in subprocess.check_output([SCENE_FLOOR, str(displays)], text=True).splitlines():
            protocol, *_, least = facts = line.split()
            found = list(ratios(displays, rounds, *facts))
            print(
                f"{displays} x {protocol}: at least {int(least) / 1e6:.2f} s; "
                f"median {statistics.median(found):.2f}x, worst {max(found):.2f}x, every result ok"
            )
