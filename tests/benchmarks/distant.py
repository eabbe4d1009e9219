"""Commands while 400 displays are first published to a broker that is 100 ms away. The client is next to the broker."""

import json
import statistics
import time

from brokers import MosquittoSite
from proxy import Proxy
from user import BRIDGE_AVAILABILITY, User

DISPLAYS = 400
DELAY = 0.1  # seconds, each way
LONGEST = 20  # seconds of commands, one at a time
RUNS = 3


def measure(site, proxy):
    """Returns each command's round trips, and how far the first publishing got meanwhile."""

    def published_everything():
        documents = {packet.topics[0] for packet in proxy.published() if packet.topics[0].endswith("/config")}
        return len(documents) >= DISPLAYS + 2  # Discovery comes last, and includes the bridge and `all`.

    # From the last one, whose own topics have the longest wait.
    displays = site.add_fleet(DISPLAYS, "iiyama-sicp")[::-1]
    user = User(site, [BRIDGE_AVAILABILITY, "display2mqtt/+/result"])
    site.launch_bridge(site.write("site.toml", f"mqtt.url = '{proxy.url}'\n" + "".join(site.tables.values())))
    start = user.expect_messages(BRIDGE_AVAILABILITY)[0].timestamp
    trips = []
    for display in displays:
        sent = time.monotonic()
        user.publish(f"display2mqtt/{display}/volume/set", "33")
        [result] = user.expect_messages(f"display2mqtt/{display}/result")
        assert json.loads(result.payload)["status"] == "ok", result.payload
        trips.append((result.timestamp - sent) / (2 * DELAY))
        if published_everything() or time.monotonic() > start + LONGEST:
            break
    extent = "all" if published_everything() else "not all"
    return trips, f"{extent} published in {time.monotonic() - start:.1f} s ({len(proxy.published())} messages)"


if __name__ == "__main__":
    for _ in range(RUNS):
        with MosquittoSite() as site, Proxy(site.port, DELAY) as proxy:
            trips, progress = measure(site, proxy)
        print(
            f"{progress}; {len(trips)} commands: "
            f"median {statistics.median(trips):.2f} round trips, at most {max(trips):.2f}"
        )
