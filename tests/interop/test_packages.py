"""What can be checked of the packages without another machine. tests/fresh/run installs and runs them."""

import http.server
import json
import os
import re
import shutil
import socket
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import pytest
import yaml
from programs import PROGRAM, ROOT, eventually, free_port

BUILD = Path(PROGRAM).parent
TOKEN = "0123456789abcdef"


def output_of(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def status_of(url, **headers):
    try:
        return urllib.request.urlopen(urllib.request.Request(url, headers=headers)).status
    except urllib.error.HTTPError as error:
        return error.code


def test_an_installation_has_a_sound_unit_and_keeps_its_configuration(tmp_path):
    install = ("cmake", "--install", BUILD, "--prefix", tmp_path)
    output_of(*install)
    unit = tmp_path / "lib/systemd/system/display2mqtt.service"
    assert output_of("systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit) == ""
    output_of("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)
    assert "no problems found" in output_of(*re.search(r"ExecReload=(.*)", unit.read_text())[1].split())

    configuration = tmp_path / "etc/display2mqtt/display2mqtt.toml"
    configuration.write_text("[bridge]\n")
    os.utime(configuration, (0, 0))
    output_of(*install)
    assert configuration.read_text() == "[bridge]\n"


def test_the_deb_has_its_parts_in_their_places(tmp_path):
    output_of("cpack", "-G", "DEB", "-B", tmp_path, cwd=BUILD)
    [deb] = tmp_path.glob("display2mqtt_*.deb")
    output_of("dpkg-deb", "--raw-extract", deb, tmp_path / "root")
    depends = output_of("dpkg-deb", "--field", deb, "Depends")
    assert [name for name in ("adduser", "libpaho-mqtt1", "libspdlog", "libcsv", "libssl") if name not in depends] == []
    unit = (tmp_path / "root/usr/lib/systemd/system/display2mqtt.service").read_text()
    program, configuration = re.search(r"ExecStart=(\S+) run --config (\S+)", unit).groups()
    assert (tmp_path / "root/DEBIAN/conffiles").read_text().split() == [configuration]
    for path in (
        program,
        configuration,
        "/usr/share/man/man1/display2mqtt.1.gz",
        "/usr/share/doc/display2mqtt/copyright",
    ):
        assert (tmp_path / f"root{path}").is_file()


def test_the_man_page_renders_and_names_every_command_and_variable():
    page = ROOT / "deploy/package/display2mqtt.1"
    assert output_of("groff", "-man", "-ww", "-z", page) == ""
    text = output_of("groff", "-man", "-Tascii", "-P-cbou", "-rLL=200n", page)
    commands = re.findall(r"^  (\w+)  ", output_of(PROGRAM, "--help").partition("ubcommands:")[2], re.M)
    variables = {name.decode() for name in re.findall(rb"DISPLAY2MQTT_[A-Z_]+[A-Z](?=\0)", Path(PROGRAM).read_bytes())}
    assert "scan" in commands and "DISPLAY2MQTT_HTTP_TOKEN" in variables
    assert [name for name in [*commands, *variables] if not re.search(rf"^ +{name}\b", text, re.M)] == []


def test_systemd_hears_of_readiness_the_broker_and_the_end(site):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(site.folder / "notify"))
        systemd.settimeout(60)

        def hear(words):
            assert any(words in systemd.recv(256) for _ in range(1000))

        site.broker.stop()
        file = site.write("site.toml", f"mqtt.url = 'mqtt://127.0.0.1:{site.port}'")
        bridge = site.start(PROGRAM, "run", "-c", file, NOTIFY_SOCKET=systemd.getsockname(), WATCHDOG_USEC="900000")
        for words in (b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"):
            hear(words)
        site.start_broker()
        hear(b"STATUS=Connected")
        bridge.process.terminate()
        hear(b"STOPPING=1")


def test_the_compose_file_is_valid_and_its_two_configurations_work_together(site):
    folder = shutil.copytree(ROOT / "deploy/compose", site.folder / "deploy/compose")
    (folder / ".env").write_text(f"DISPLAY2MQTT_HTTP_TOKEN={TOKEN}\n")
    services = yaml.safe_load(output_of("docker-compose", "config", cwd=folder))["services"]
    bridge_file, port = folder / "config/display2mqtt.toml", free_port()
    assert "mqtt://mosquitto:1883" in bridge_file.read_text() and "mosquitto" in services

    broker_settings = (folder / "mosquitto.conf").read_text().replace("listener 1883", f"listener {port} 127.0.0.1")
    site.start("mosquitto", "-c", site.write("compose.conf", broker_settings)).expect(" running")
    variables = services["display2mqtt"]["environment"]
    output_of(PROGRAM, "check", "--config", bridge_file, env=variables)
    on_loopback = {"DISPLAY2MQTT_MQTT_URL": f"mqtt://127.0.0.1:{port}", "DISPLAY2MQTT_HTTP_LISTEN": "0"}
    bridge = site.start(PROGRAM, "run", "--config", bridge_file, **variables, **on_loopback)
    bridge.expect("connected to")
    url = bridge.expect("the status page is at ")
    assert status_of(url + "metrics", Host="display2mqtt:8080", Authorization=f"Bearer {TOKEN}") == 200
    assert status_of(url + "metrics") == 401


def test_the_add_on_is_assembled_with_all_that_it_builds_from(tmp_path):
    output_of(ROOT / "deploy/home-assistant/assemble", tmp_path / "repository")
    add_on = tmp_path / "repository/display2mqtt"
    # The Supervisor takes every file of this name for an add-on.
    assert list(tmp_path.rglob("config.*")) == [add_on / "config.yaml"]
    described = yaml.safe_load((add_on / "config.yaml").read_text())
    assert output_of(PROGRAM, "--version").split()[1] == described["version"]
    start = (add_on / "deploy/home-assistant/start").read_text()
    assert set(re.findall(r"\$\(option (\w+)\)", start)) == set(described["schema"])
    assert f"0.0.0.0:{described['ingress_port']}" in start
    output_of("hadolint", "--failure-threshold", "warning", add_on / "Dockerfile")


@pytest.fixture
def start_add_on(site, serve):
    """Runs the add-on's entry point beside a stand-in for the Supervisor, which offers this broker or none."""

    def start(broker, **options):
        class Supervisor(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                allowed = self.path == "/services/mqtt" and self.headers["Authorization"] == "Bearer from-supervisor"
                self.send_response(200 if allowed and broker else 400)
                self.end_headers()
                self.wfile.write(json.dumps({"result": "ok", "data": broker}).encode())

        defaults = yaml.safe_load((ROOT / "deploy/home-assistant/addon.yaml").read_text())["options"]
        return site.start(
            ROOT / "deploy/home-assistant/start",
            PATH=f"{BUILD}:{os.environ['PATH']}",
            SUPERVISOR_TOKEN="from-supervisor",
            ADDON_OPTIONS=str(site.write("options.json", json.dumps(defaults | options))),
            ADDON_CONFIGURATION=str(site.folder / "display2mqtt.toml"),
            ADDON_SUPERVISOR=f"http://127.0.0.1:{serve(Supervisor)}",
            ADDON_RETRIES="0",
            DISPLAY2MQTT_HTTP_LISTEN="0",
        )

    return start


def test_the_add_on_scans_and_takes_the_supervisors_broker(site, start_add_on):
    port, passwords, password = free_port(), site.write("passwords", ""), 'a "b" $c'
    output_of("mosquitto_passwd", "-b", passwords, "addons", password)
    settings = f"user root\nlistener {port} 127.0.0.1\npassword_file {passwords}\n"
    site.start("mosquitto", "-c", site.write("locked.conf", settings)).expect(" running")
    broker = {"host": "127.0.0.1", "port": port, "ssl": False, "username": "addons", "password": password}

    first = start_add_on(broker, scan=site.simulate("pjlink").port)
    first.expect("connected to")
    assert status_of(first.expect("the status page is at ") + "metrics") == 401
    first.stop()
    assert first.process.returncode == 0 and password not in first.output()

    with (site.folder / "display2mqtt.toml").open("a") as configuration:
        configuration.write(re.search(r"(\[displays\..*)Copy what", first.output(), re.S)[1])
    second = start_add_on(broker, token=TOKEN)
    request = urllib.request.Request(second.expect("the status page is at ") + "api/displays")
    request.add_header("Authorization", f"Bearer {TOKEN}")
    eventually(lambda: json.load(urllib.request.urlopen(request))["displays"][0]["online"])


def test_the_add_on_says_what_to_do_without_a_broker(site, start_add_on):
    start_add_on(None).expect("switch use_home_assistant_broker off")
    site.write("display2mqtt.toml", f"mqtt.url = 'mqtt://127.0.0.1:{site.port}'")
    start_add_on(None, use_home_assistant_broker=False).expect("connected to")
