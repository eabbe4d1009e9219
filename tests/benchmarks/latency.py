"""`set` to confirmed `state` on an instant TCP display, beside a bare script and a Node-RED flow that do only that."""

import json
import socket
import sys
import time
from pathlib import Path

from programs import Site
from rig import NO_DELAY, Stopwatch, percentile, resident_mb, run_bridge

STEP = r"""
const frame = (text) => ({ payload: Buffer.from(`\x0f001${text}\r`) });
const text = msg.payload.toString();
if (text.includes("VOS#")) return [null, { payload: String(Number(text.slice(8, 11))) }];
return [frame(text.includes("VOL#") ? "VOSR0000" : `VOLW${text.padStart(3, "0")}0`), null];
"""


def display_port(site):
    return site.simulate("panoramic").port.rpartition(":")[2]


def start_script(site, qos):
    script = Path(__file__).with_name("bare_bridge.py")
    site.start(sys.executable, script, str(site.port), display_port(site), str(qos)).expect("ready")


def start_flow(site):
    """At QoS 0, which spares it a wait for Nagle's algorithm that it has no setting against."""
    topic = {"broker": "broker", "qos": "0"}
    nodes = [
        {
            "id": "in",
            "type": "mqtt in",
            "topic": "display2mqtt/flow/volume/set",
            "datatype": "utf8",
            "wires": [["step"]],
        }
        | topic,
        {"id": "step", "type": "function", "func": STEP, "outputs": 2, "wires": [["tcp"], ["out"]]},
        {
            "id": "tcp",
            "type": "tcp request",
            "server": "127.0.0.1",
            "port": display_port(site),
            "out": "sit",
            "ret": "buffer",
            "splitc": " ",
            "wires": [["step"]],
        },
        {"id": "out", "type": "mqtt out", "topic": "display2mqtt/flow/volume/state", "retain": "true", "wires": []}
        | topic,
    ]
    broker = {"id": "broker", "type": "mqtt-broker", "broker": "127.0.0.1", "port": str(site.port)}
    return site.start_node_red(
        [{"id": "tab", "type": "tab"}, broker, *(node | {"z": "tab", "x": 0, "y": 0} for node in nodes)]
    )


def compare(title, watches, rounds, pause):
    samples = {name: [] for name in watches}
    for _ in range(rounds):
        for name, watch in watches.items():
            time.sleep(pause / len(watches))
            samples[name].append(watch.milliseconds())
    for share in (50, 99):
        figures = {name: percentile(taken, share) for name, taken in samples.items()}
        ratios = ", ".join(f"{figures['ours'] / figures[name]:.2f}x {name}" for name in watches if name != "ours")
        print(f"{title}, p{share}: {ratios}; ms: {json.dumps({name: round(ms, 3) for name, ms in figures.items()})}")


def measure(title, broker_settings, rounds, sparse_rounds):
    with Site(broker_settings) as site:
        ids = ["ours", *(f"other{i}" for i in range(9))]
        tables = "".join(f"displays.{name}.port = '127.0.0.1:{display_port(site)}'\n" for name in ids)
        bridge = run_bridge(site, "defaults.protocol = 'panoramic'\n" + tables)
        start_script(site, qos=1)
        flow = start_flow(site)
        time.sleep(2)
        watches = {name: Stopwatch(site, name) for name in ("ours", "script", "flow")}
        for watch in list(watches.values()) * (rounds // 10):
            watch.milliseconds()
        compare(title, watches, rounds, 0.006)
        if sparse_rounds:
            compare(f"{title}, 2 s apart", watches, sparse_rounds, 2)
            print(f"10 displays: {resident_mb(bridge):.1f} MB, {resident_mb(bridge) / resident_mb(flow):.2f}x flow")


def beside_qos_0(rounds):
    """Each gets a command every 30 ms. At QoS 0 the bridge too has no acknowledgements to send and take."""
    for qos in (1, 0):
        with Site(NO_DELAY) as site:
            display = f"displays.ours = {{ protocol = 'panoramic', port = '127.0.0.1:{display_port(site)}' }}"
            run_bridge(site, f"mqtt.qos = {qos}\n{display}").expect("connected to")
            start_script(site, qos=0)
            time.sleep(2)
            watches = {name: Stopwatch(site, name) for name in ("ours", "script")}
            compare(f"30 ms apart, ours at QoS {qos}, the script at QoS 0", watches, rounds, 0.03)


def where_the_time_goes(rounds):
    """The two trips that any bridge needs, timed by themselves, beside the whole."""
    with Site(NO_DELAY) as site:
        run_bridge(
            site, f"displays.ours = {{ protocol = 'panoramic', port = '127.0.0.1:{display_port(site)}' }}"
        ).expect("connected to")
        whole, mirror = Stopwatch(site, "ours"), Stopwatch(site, "mirror", leaf="state")
        with socket.create_connection(("127.0.0.1", int(display_port(site)))) as display:

            def two_exchanges():
                start = time.perf_counter()
                for request in (b"\x0f001VOLW0400\r", b"\x0f001VOSR0000\r"):
                    display.sendall(request)
                    display.recv(13)
                return (time.perf_counter() - start) * 1000

            samples = {whole.milliseconds: [], mirror.milliseconds: [], two_exchanges: []}
            for _ in range(rounds):
                for timed, taken in samples.items():
                    time.sleep(0.002)
                    taken.append(timed())
    total, broker, wire = (percentile(taken, 50) for taken in samples.values())
    print(f"of {total:.3f} ms: one pass through client and broker {broker / total:.0%}, the display {wire / total:.0%}")


if __name__ == "__main__":
    measure("no delay", NO_DELAY, 2000, 100)
    measure("Mosquitto's default", "", 200, 0)
    beside_qos_0(1000)
    where_the_time_goes(2000)
