"""Schedules and desired states for tests that may run at any time of day."""

import json
import subprocess
import time
from datetime import UTC, datetime, timedelta

from programs import eventually


def hours_from_now(start, end):
    """A daily span in UTC between so many hours from now, and its two times."""
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    times = [now + timedelta(hours=hours) for hours in (start, end)]
    return f"daily {times[0]:%H:%M}-{times[1]:%H:%M}", *times


def schedule(name, hours, during="power = 'ON'", zone="UTC"):
    values = f"during = {{ {during} }}\notherwise = {{ power = 'OFF' }}\n"
    return f"[schedules.{name}]\ntime_zone = '{zone}'\nhours = ['{hours}']\n{values}"


def zone_where_soon(site, hour, seconds):
    """Makes a time zone in which it will be that hour in so many seconds, so that nobody waits a minute for an edge.

    Returns its name and that time. The bridge needs the site's folder as TZDIR.
    """
    moment = int(time.time()) + seconds
    name, offset = f"Test/{hour}-at-{moment}", timedelta(seconds=(hour * 3600 - moment) % 86400)
    subprocess.run(["zic", "-d", site.folder, site.write("zone.zi", f"Zone {name} {offset} - TEST\n")], check=True)
    return name, moment


def desire(user, owner, **values):
    """Without values, it withdraws the desired state."""
    user.publish(f"display2mqtt/{owner}/desired", json.dumps(values) if values else "", retain=True)


def expect_target(user, display, **keys):
    """Waits until the display's target has those keys, and returns it. None stands for a key that is absent."""
    topic = f"display2mqtt/{display}/target"

    def fitting():
        target = json.loads(user.latest.get(topic) or "{}")
        return all(target.get(key) == value for key, value in keys.items()) and target

    return eventually(fitting, lambda: user.explain(f"{keys} on {topic}, which has {user.latest.get(topic)!r}"))
