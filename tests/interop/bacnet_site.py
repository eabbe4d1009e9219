"""A bridge that serves BACnet on loopback."""

from bacnet_clients import free_udp_port
from bacnet_numbers import objects_of
from programs import PROGRAM, free_port

INSTANCE = 4321
WRITERS = "writers = ['127.0.0.1']"
LOBBY, MENU = objects_of("lobby", 7), objects_of("menu", 41000)
HALL = objects_of("hall", 50, ["power", "input", "volume", "mute", "brightness", "online", "problem"])
OBJECTS = LOBBY | MENU | HALL
QUICK = "poll_status = '200ms'\n"


def bacnet_table(address, keys=WRITERS):
    return f"[bacnet]\nlisten = '{address}'\ndevice_instance = {INSTANCE}\ndevice_name = 'Head office'\n{keys}\n"


class Office:
    """Two displays in a group. The lobby's can be unplugged."""

    def __init__(self, site):
        self.site, self.address, self.lobby_port = site, f"127.0.0.1:{free_udp_port()}", free_port()
        self.plug_in()
        port = f"port = 'tcp://127.0.0.1:{self.lobby_port}'"
        site.tables["lobby"] = (
            f"[displays.lobby]\nprotocol = 'samsung-mdc'\n{port}\nnumber = 7\ngroups = ['hall']\n{QUICK}"
        )
        self.menu = site.add_display("menu", "samsung-mdc", f"number = 41000\ngroups = ['hall']\n{QUICK}")
        site.tables["hall"] = "[groups.hall]\nnumber = 50\n"

    def plug_in(self):
        listen = f"127.0.0.1:{self.lobby_port}"
        self.lobby = self.site.start(PROGRAM, "simulate", "--protocol", "samsung-mdc", "--listen", listen)
        self.lobby.expect("simulating")

    def unplug(self):
        self.lobby.stop(kill=True)

    def configure(self, keys=WRITERS, settings=""):
        return self.site.configure(f"{settings}\n{bacnet_table(self.address, keys)}")

    def start(self, client, keys=WRITERS, settings=""):
        """Returns the device once both displays have been read."""
        self.site.launch_bridge(self.configure(keys, settings))
        device = client.find(INSTANCE, self.address)
        for name in ("lobby", "menu"):
            device.expect(OBJECTS[f"{name}.operating_hours"], 1000)
        return device


def changes(display, name):
    """The values that a simulated display has been given."""
    return [line.split()[-1] for line in display.lines_with(f"1 {name} ")]
