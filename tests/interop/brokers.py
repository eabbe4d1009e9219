"""Sites on each real MQTT 5 broker, with that broker's own settings for the limits that it announces."""

from programs import ROOT, Site, eventually


class MosquittoSite(Site):
    SETTINGS = {
        "packet_size": "max_packet_size",
        "keepalive": "max_keepalive",
        "receive_maximum": "max_inflight_messages",
        "qos": "max_qos",
        "retain": "retain_available",
    }

    def __init__(self, **limits):
        lines = [f"{self.SETTINGS[name]} {value}\n" for name, value in limits.items()]
        super().__init__("set_tcp_nodelay true\nmax_queued_messages 0\n" + "".join(lines))


class ArtemisSite(Site):
    SETTINGS = {"packet_size": "maximumPacketSize", "keepalive": "serverKeepAlive"}
    TRIES_FOR_A_WILL = 5  # On MQTT 5 it sends none for about one broken connection in ten.
    QUICK_START = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xmx512m")
    NO_AUDIT_LOG = "-Dorg.slf4j.simpleLogger.log.org.apache.activemq.audit=off"

    def __init__(self, **limits):
        lines = [f"acceptorConfigurations.mqtt.extraParams.{self.SETTINGS[k]}={v}\n" for k, v in limits.items()]
        super().__init__("".join(lines))

    def start_broker(self):
        common = (ROOT / "tests/interop/artemis/broker.properties").read_text()
        port = f"acceptorConfigurations.mqtt.params.port={self.port}\n"
        kinds = ("journal", "bindings", "largeMessages", "paging")
        folders = "".join(f"{kind}Directory={self.folder / kind}\n" for kind in kinds)
        config = self.write("broker.properties", common + port + folders + self.broker_settings)
        jars = ROOT / "build-interop/artemis/*"
        main = "org.apache.activemq.artemis.core.server.embedded.Main"
        self.broker = self.start("java", *self.QUICK_START, self.NO_AUDIT_LOG, "-cp", jars, main, self.folder, config)
        eventually(lambda: self.broker.lines_with("Server is now active"), self.broker.output, limit=90)
