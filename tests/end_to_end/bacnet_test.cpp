#include <arpa/inet.h>
#include <poll.h>
#include <unistd.h>

#include "config/text_file.hpp"
#include "drivers/bytes.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

/// Sends one datagram to that port on loopback, and returns the answer.
Bytes ask_over_udp(const std::string& port, const char* hex) {
  const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(std::stoi(port))), {htonl(INADDR_LOOPBACK)}};
  pollfd socket{::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), POLLIN};
  const auto request = from_hex(hex);
  ::sendto(socket.fd, request.data(), request.size(), 0, reinterpret_cast<const sockaddr*>(&address), sizeof address);
  Bytes answer(2048, '\0');
  const auto size = ::poll(&socket, 1, 30000) == 1 ? ::recv(socket.fd, answer.data(), answer.size(), 0) : 0;
  ::close(socket.fd);
  return answer.substr(0, static_cast<std::size_t>(size));
}

}  // namespace

TEST_CASE("a bridge without a broker takes BACnet writes over UDP, and new numbers on a reload") {
  const Simulator display{"k-ascii", Simulator::tcp};
  const auto configuration = [&](const std::string& listen, const std::string& number) {
    return "enabled = false\n[bacnet]\ndevice_instance = 1000\nwriters = '127.0.0.1'\nlisten = " + listen + "\n" +
           display.table() + "number = " + number;
  };
  const auto url = Clients{}.url();
  Bridge bridge{url, configuration("0", "1")};
  const auto line = bridge.rest_of_line("BACnet device 1000 listens on 127.0.0.1:");
  const auto port = line.substr(0, line.find(','));
  CHECK(ask_over_udp(port, "810a001a 0104 0245020f 0c00400067 1955 3e 4442200000 3f 4908") ==
        from_hex("810a0009 0100 20020f"));
  display.expect("volume 40");

  Bridge rival{url, configuration(port, "1")};
  CHECK(rival.exit_status() == 1);
  CHECK_CONTAINS(rival.output(), "cannot listen on 127.0.0.1:" + port);
  CHECK(bridge.times_printed("warning") + bridge.times_printed("error") + bridge.times_printed("broker") == 0);

  bridge.reload(configuration("1", "2"));
  bridge.expect("[bacnet], [homeassistant] and [telemetry] stay as they are until a restart");
  bridge.expect("reloaded the configuration");
  CHECK(eventually([&] {
    return ask_over_udp(port, "810a0011 0104 0005010c 0c000000cb 1955") ==
           from_hex("810a0017 0100 30010c 0c000000cb 1955 3e 4442200000 3f");
  }));
  CHECK(bridge.stop(SIGTERM) == 0);
}

TEST_CASE("points --ede writes the objects and their state texts, and check names the device") {
  const Scratch folder;
  const std::string lobby =
      "[displays.lobby]\nprotocol = 'panoramic'\nport = '/dev/a'\nnumber = 7\nname = '=1+1; \"x\"'\n";
  const auto file = folder.write(
      "site.toml", "mqtt.enabled = false\n[bacnet]\ndevice_instance = 4321\ndevice_name = '@HQ'\n" + lobby);
  REQUIRE(run({PROGRAM, "points", "-c", file, "--ede", folder / "hq"}).status == 0);
  const auto objects = read_file(folder / "hq_EDE.csv");
  CHECK(objects.starts_with("PROJECT_NAME;'@HQ\r\nVERSION_OF_REFERENCEFILE;1\r\n"));
  for (const auto* row : {
           "VERSION_OF_LAYOUT;2.3\r\n# keyname;device obj.-instance;object-name;object-type;object-instance;",
           "\n4321_@HQ;4321;'@HQ;8;4321;Commercial displays and projectors;;;;N;N;;;;;\r\n",
           "\n4321_lobby.power;4321;lobby.power;3;701;\"'=1+1; \"\"x\"\": Power\";;;;N;Y;;;1;;\r\n",
           ";lobby.input_command;14;702;\"'=1+1; \"\"x\"\": Input command\";;;;Y;Y;;;2;;\r\n",
           ";lobby.volume_command;1;703;\"'=1+1; \"\"x\"\": Volume command\";;0;100;Y;Y;;;;98;\r\n",
       }) {
    CHECK_CONTAINS(objects, row);
  }
  CHECK_CONTAINS(read_file(folder / "hq_StateTexts.csv"),
                 "\r\n1;off;on\r\n2;hdmi1;hdmi2;displayport1;vga1\r\n3;unmuted;muted\r\n");

  REQUIRE(run({PROGRAM, "points", "-c", file, "--ede", folder / "hq", "--shard", "2/3"}).status == 0);
  CHECK_CONTAINS(read_file(folder / "hq_EDE.csv"), ";4323;'@HQ-2;8;4323;");
  CHECK_CONTAINS(run({PROGRAM, "points", "-c", file, "--ede", folder / "none/hq"}).output,
                 "cannot write " + folder / "none/hq_EDE.csv");
  CHECK_CONTAINS(run({PROGRAM, "points", "-c", folder.write("plain.toml", lobby), "--ede", folder / "hq"}).output,
                 "needs a [bacnet] table");

  const auto checked = run({PROGRAM, "check", "-c", file}).output;
  CHECK_CONTAINS(checked, "bridge main: no broker\nBACnet device 4321 \"@HQ\" on 127.0.0.1:47808, read-only\n");
  CHECK_CONTAINS(checked, ", number 7\n");
  const auto twice =
      folder.write("twice.toml", lobby + "[displays.hall]\nprotocol = 'lg'\nport = '/dev/b'\nnumber = 7");
  for (const auto* shard : {"0/2", "1/2"})
    CHECK_CONTAINS(run({PROGRAM, "check", "-c", twice, "--shard", shard}).output, "number 7 is already used by ");
}

}  // namespace d2m::test
