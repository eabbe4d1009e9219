"""No part of a password is printed, even of one that stands where it does not belong."""

import os
import subprocess

import pytest
from programs import PROGRAM


@pytest.mark.parametrize("password", ["Xyzzy,Plugh", "Xyzzy/Plugh", "Xyzzy@Plugh", "Xyzzy Plugh"])
def test_a_password_in_the_url_is_refused_unseen(tmp_path, password):
    config = tmp_path / "site.toml"
    config.write_text("[displays.d]\nprotocol = 'panoramic'\nport = 'tcp://127.0.0.1:4001'\n")
    checked = subprocess.run(
        [PROGRAM, "check", "--config", config],
        env=os.environ | {"DISPLAY2MQTT_MQTT_URL": f"mqtt://user:{password}@127.0.0.1:1883"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert checked.returncode == 2
    assert "DISPLAY2MQTT_MQTT_URL" in checked.stdout
    assert [part for part in ("xyzzy", "plugh") if part in checked.stdout.lower()] == [], checked.stdout
