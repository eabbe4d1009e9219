import json
import re
import shlex
import subprocess
import tomllib
import urllib.request

from hours import hours_from_now, schedule
from paho.mqtt.client import topic_matches_sub
from programs import PROTOCOLS, ROOT, eventually, free_port


def test_mqtt_exporter_as_documented(site):
    display = site.add_display("lobby", "k-ascii", "watts = 140")
    site.start_bridge("[telemetry]\ninterval = '1s'")
    *assignments, program = shlex.split(
        re.search(r"```sh\n(.*?)\n```", (ROOT / "docs/collectors.md").read_text(), re.S)[1]
    )
    port = free_port()
    variables = dict(word.split("=", 1) for word in assignments if "=" in word)
    variables |= {"MQTT_ADDRESS": "127.0.0.1", "MQTT_PORT": str(site.port)}
    exporter = site.start(program, PROMETHEUS_ADDRESS="127.0.0.1", PROMETHEUS_PORT=str(port), **variables)

    def metrics():
        try:
            with urllib.request.urlopen(f"http://127.0.0.1:{port}/metrics") as response:
                return response.read().decode()
        except OSError:
            return exporter.output()

    def expect(line):
        eventually(lambda: line in metrics().splitlines(), metrics)

    expect('display_temperature{topic="display2mqtt_lobby_telemetry"} 38.0')
    expect('display_input{topic="display2mqtt_lobby_telemetry"} 1.0')
    eventually(lambda: 'display_estimated_energy{topic="display2mqtt_lobby_telemetry"} 0.0' in metrics(), metrics)
    expect('display_displays_online{topic="display2mqtt_bridge_main_health"} 1.0')
    display.stop()
    expect('display_up{topic="display2mqtt_lobby_telemetry"} 0.0')


def test_the_telegraf_configuration_fits_the_messages(site):
    """Telegraf itself is not run: no package of it is to be had from Debian, PyPI or npm."""
    site.add_display("lobby", "k-ascii")
    messages = site.watch()
    site.start_bridge("[telemetry]\ninterval = '1s'")
    for consumer in tomllib.loads((ROOT / "deploy/telegraf.conf").read_text())["inputs"]["mqtt_consumer"]:
        wanted = consumer["topics"][0]
        message = eventually(lambda wanted=wanted: [m for m in messages if topic_matches_sub(wanted, m.topic)])[0]
        fields = json.loads(message.payload)
        assert fields[consumer["json_time_key"]] > 1_700_000_000
        assert all(type(value) in (int, float) for value in fields.values())
        assert consumer["topic_parsing"][0]["tags"].count("/") == message.topic.count("/")


def test_promtool_accepts_the_metrics_and_the_docs_list_them_all(site):
    for protocol in PROTOCOLS:
        site.add_display(protocol, protocol, keys="name = 'a \"b\" \\ ü'")
    site.tables["office"] = schedule("office", hours_from_now(-2, 6)[0])
    site.add_display("lobby", "lg", "schedule = 'office'\nwatts = 140")
    url = site.start_page() + "metrics"
    site.publish("display2mqtt/lg/volume/set", "10")

    def scrape():
        with urllib.request.urlopen(url) as response:
            return response.read().decode()

    def empty_families():
        text = scrape()
        return [name for name in re.findall(r"# TYPE (\S+)", text) if f"\n{name}" not in text]

    eventually(lambda: not empty_families(), empty_families)
    checked = subprocess.run(["promtool", "check", "metrics"], input=scrape(), capture_output=True, text=True)
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")
    manual = (ROOT / "docs/collectors.md").read_text()
    assert [name for name in re.findall(r"# TYPE display2mqtt_(\S+)", scrape()) if f"`{name}`" not in manual] == []


def test_prometheus_scrapes_and_alerts_as_documented(site):
    site.add_display("lobby", "samsung-mdc").type("temperature 80")
    site.write("display2mqtt-token", "0123456789abcdef\n")
    target = site.start_page("listen = 0\ntoken_file = 'display2mqtt-token'").split("/")[2]
    config = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/collectors.md").read_text(), re.S)[1]
    site.write("prometheus-alerts.yml", (ROOT / "deploy/prometheus-alerts.yml").read_text())
    often = "global: {scrape_interval: 1s, evaluation_interval: 1s}\n"
    file = site.write("prometheus.yml", often + config.replace("192.0.2.5:8080", target))
    address = f"127.0.0.1:{free_port()}"
    prometheus = site.start(
        "prometheus",
        f"--config.file={file}",
        f"--web.listen-address={address}",
        f"--storage.tsdb.path={site.folder}/db",
    )
    prometheus.expect("ready to receive web requests")

    def alerts():
        with urllib.request.urlopen(f"http://{address}/api/v1/alerts") as response:
            return [alert["annotations"]["summary"] for alert in json.load(response)["data"]["alerts"]]

    eventually(lambda: alerts() == ["lobby: too_hot"], alerts)
    site.broker.stop()
    eventually(lambda: f"The bridge at {target} has no broker" in alerts(), alerts)
    site.bridge.stop()
    eventually(lambda: alerts() == [f"The bridge at {target} does not answer"], alerts)
