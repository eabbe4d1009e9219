"""The scripts' use of apt-get, which is given empty folders of its own here."""

import fcntl
import os

from programs import ROOT, eventually


def test_installing_waits_for_an_update_and_scripts_take_turns(site):
    for name in ("etc/apt.conf.d", "etc/preferences.d", "state/lists/partial", "cache/archives/partial"):
        (site.folder / name).mkdir(parents=True)
    site.write("etc/sources.list", "")
    site.write("status", "")
    settings = site.write(
        "apt.conf",
        f'Dir::Etc "{site.folder}/etc"; Dir::State "{site.folder}/state"; Dir::Cache "{site.folder}/cache";\n'
        f'Dir::State::status "{site.folder}/status";\n',
    )
    # The real one would drop APT_CONFIG.
    site.write("sudo", '#!/bin/sh\nexec "$@"\n').chmod(0o755)

    def install(package):
        script = f"set -e; source '{ROOT}/deploy/packages.sh'; install_packages {package}"
        return site.start("bash", "-c", script, APT_CONFIG=str(settings), PATH=f"{site.folder}:{os.environ['PATH']}")

    with site.write("state/lists/lock", "").open("w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        first = install("no-such-first")
        first.expect("Waiting for another apt-get")
        second = install("no-such-second")
        second.expect("apt-get: no-such-second")
        eventually(lambda: first.output().count("Waiting") > 1)

    first.expect("Unable to locate package no-such-first")
    second.expect("Unable to locate package no-such-second")
    assert "Waiting" not in second.output()
    assert [script.process.wait(timeout=30) for script in (first, second)] == [100, 100]
