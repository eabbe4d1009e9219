"""Hosts in network namespaces, which an ordinary user can make. They go with the processes of their site."""

import subprocess

WAIT = ["sh", "-c", "ip link set lo up && echo ready && exec cat"]


class Host:
    """`enter` goes before a command that is to run there. Hosts that are to be linked must be made `beside` another."""

    def __init__(self, site, beside=None):
        holder = site.start(*(beside.enter if beside else []), "unshare", "-n" if beside else "-rn", *WAIT)
        holder.expect("ready")
        self.pid = holder.process.pid
        self.enter = ["nsenter", f"--target={self.pid}", "--user", "--net", "--preserve-credentials"]

    def run(self, script):
        subprocess.run([*self.enter, "sh", "-ec", script], check=True)

    def link(self, name, own_addresses, other, other_addresses):
        self.run(f"ip link add name {name} type veth peer name {name} netns {other.pid}")
        for host, addresses in (self, own_addresses), (other, other_addresses):
            added = "".join(f"ip address add {address} broadcast + dev {name}; " for address in addresses.split())
            host.run(f"{added}ip link set {name} up")
