"""Schedules and desired states for tests that may run at any time of day."""

import json
from datetime import UTC, datetime, timedelta

from programs import eventually


def hours_from_now(start, end):
    """A daily span in UTC between so many hours from now, and its two times."""
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    times = [now + timedelta(hours=hours) for hours in (start, end)]
    return f"daily {times[0]:%H:%M}-{times[1]:%H:%M}", *times


def schedule(name, hours, during="power = 'ON'", otherwise="power = 'OFF'"):
    values = f"during = {{ {during} }}\notherwise = {{ {otherwise} }}\n"
    return f"[schedules.{name}]\ntime_zone = 'UTC'\nhours = ['{hours}']\n{values}"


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
