"""Each TLS mistake is named, and `verify_hostname = false` waives the certificate's name and nothing else."""

import contextlib
import subprocess

import pytest
from programs import PROGRAM, Site, eventually, free_port
from user import User

CA_SETTINGS = """[ca]
database = index
serial = serial
default_md = sha256
copy_extensions = copy
policy = names
[names]
commonName = supplied
"""
TRUSTING = "ca_file = 'authority.pem'\n"
# The broker's certificate, its further settings, the bridge's scheme and its settings. No certificate means no TLS.
MISTAKES = {
    "unknown CA": ("good", "", "mqtts", "ca_file = 'stranger.pem'"),
    "host name": ("other", "", "mqtts", TRUSTING),
    "expired": ("old", "", "mqtts", TRUSTING),
    "does not speak TLS": (None, "", "mqtts", TRUSTING),
    "expects TLS": ("good", "", "mqtt", ""),
    "client certificate": ("good", "require_certificate true\n", "mqtts", TRUSTING),
}


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")

    def openssl(*words):
        subprocess.run(["openssl", *words], cwd=folder, check=True, capture_output=True)

    def request(name, *options):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", f"{name}.key"]
        openssl("req", *key, "-subj", f"/CN={name}", *options)

    def issue(name, holder, *dates):
        request(name, "-addext", f"subjectAltName={holder}", "-out", "request")
        signer = ["-config", "ca.conf", "-name", "ca", "-cert", "authority.pem", "-keyfile", "authority.key"]
        openssl(
            "ca", "-batch", *signer, "-create_serial", "-outdir", ".", "-in", "request", "-out", f"{name}.pem", *dates
        )

    (folder / "ca.conf").write_text(CA_SETTINGS)
    (folder / "index").touch()
    for name in ("authority", "stranger"):
        request(name, "-x509", "-out", f"{name}.pem")
    issue("good", "IP:127.0.0.1", "-days", "1")
    issue("other", "DNS:other.example", "-days", "1")
    issue("old", "IP:127.0.0.1", "-startdate", "20200101000000Z", "-enddate", "20200102000000Z")
    return folder


@pytest.fixture
def site_showing(certificates):
    """Starts a site whose broker also listens at `address`, with the certificate named."""

    def start(name, more=""):
        port = free_port()
        files = f"certfile {certificates}/{name}.pem\nkeyfile {certificates}/{name}.key\n"
        tls = f"{files}cafile {certificates}/authority.pem\n" if name else ""
        # Started by root, Mosquitto would become a user who cannot read them.
        site = stack.enter_context(Site(f"user root\nlistener {port} 127.0.0.1\n{tls}{more}"))
        site.address = f"127.0.0.1:{port}"
        for file in certificates.iterdir():
            (site.folder / file.name).symlink_to(file)
        site.add_display("d", "panoramic")
        return site

    with contextlib.ExitStack() as stack:
        yield start


def causes_named(bridge):
    line = bridge.expect_line("cannot connect to")
    return [cause for cause in MISTAKES if cause in line]


def test_the_right_certificate_is_accepted(site_showing):
    site = site_showing("good")
    user = User(site)
    site.start_bridge(TRUSTING, f"mqtts://{site.address}")
    user.expect_online("d")
    user.check_obeys("d")


@pytest.mark.parametrize("cause", MISTAKES)
def test_a_mistake_has_a_message_of_its_own(site_showing, cause):
    certificate, more, scheme, settings = MISTAKES[cause]
    site = site_showing(certificate, more)
    bridge = site.launch_bridge(site.configure(settings, f"{scheme}://{site.address}"))
    assert causes_named(bridge) == [cause], bridge.output()
    assert site.broker.lines_with("display2mqtt-main") == []


def test_another_name_can_be_accepted_with_one_warning(site_showing):
    site = site_showing("other")
    user = User(site)
    site.start_bridge(f"{TRUSTING}verify_hostname = false", f"mqtts://{site.address}")
    user.expect_online("d")
    user.check_obeys("d")
    site.broker.stop(kill=True)
    site.start_broker()
    eventually(lambda: len(site.bridge.lines_with("connected to")) == 2, site.bridge.output)
    assert len(site.bridge.lines_with("warn", "verify_hostname")) == 1, site.bridge.output()


def test_an_unknown_authority_is_refused_all_the_same(site_showing):
    site = site_showing("other")
    settings = "ca_file = 'stranger.pem'\nverify_hostname = false"
    bridge = site.launch_bridge(site.configure(settings, f"mqtts://{site.address}"))
    assert causes_named(bridge) == ["unknown CA"], bridge.output()
    assert site.broker.lines_with("display2mqtt-main") == []


def test_check_finds_a_key_of_another_certificate(site_showing):
    site = site_showing("good")

    def check(key):
        config = site.configure(f"cert_file = 'good.pem'\nkey_file = '{key}'", f"mqtts://{site.address}")
        return subprocess.run([PROGRAM, "check", "--config", config], capture_output=True, text=True)

    assert check("good.key").returncode == 0
    wrong = check("other.key")
    assert wrong.returncode == 2
    assert "does not match" in wrong.stdout + wrong.stderr
