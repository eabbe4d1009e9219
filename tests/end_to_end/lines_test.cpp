#include <fmt/core.h>
#include <netinet/in.h>
#include <unistd.h>

#include "drivers/bytes.hpp"
#include "tests/end_to_end/programs.hpp"

namespace d2m::test {
namespace {

std::string k_ascii_at(const std::string& port, const std::string& id = "d") {
  return fmt::format("[displays.{}]\nprotocol = 'k-ascii'\nport = '{}'\n", id, port);
}

Words with_slow_resolver() { return {"LD_PRELOAD=" SLOW_RESOLVER, "ASAN_OPTIONS=verify_asan_link_order=0"}; }

}  // namespace

TEST_CASE("displays on a daisy chain share a serial port") {
  const Broker broker;
  const Simulator chain{"panoramic", Simulator::pty, {"--address", "1,2", "--baud", "9600"}};
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(),
                      chain.table("a") + chain.table("b") + "address = 2" + chain.table("gone") + "address = 3"};
  watcher->expect("gone/availability offline");
  broker.publish("b/volume/set", "7");
  chain.expect("2 volume 7");
  watcher->expect("b/volume/state 7");
  CHECK(chain.times_printed("1 volume") == 0);
  bridge.expect("gone: no reply on");
}

TEST_CASE("a serial port is locked against a second user") {
  const Broker broker;
  const Simulator display{"k-ascii", Simulator::pty};
  const Bridge bridge{broker.url(), display.table()};
  bridge.expect("d: answering");
  const auto second = run({PROGRAM, "get", "--protocol", "k-ascii", "--port", display.port, "volume"});
  CHECK(second.status == 1);
  CHECK_CONTAINS(second.output, "in use by another program");
}

TEST_CASE("a pseudo-terminal can be opened again after its user was killed") {
  const Broker broker;
  const Scratch folder;
  const Simulator display{"k-ascii", Simulator::pty};
  // Without this capability, root is kept out as any user is.
  const auto as_user =
      geteuid() == 0 ? Words{"setpriv", "--inh-caps=-sys_admin", "--bounding-set=-sys_admin"} : Words{};
  const auto file = folder.write("site.toml", "mqtt.url = '" + broker.url() + "'" + display.table());
  for (int i = 0; i < 2; ++i) {
    Process bridge{as_user + Words{PROGRAM, "run", "--config", file}};
    bridge.expect("d: answering");
    CHECK(bridge.stop(SIGKILL) == 128 + SIGKILL);
  }
}

TEST_CASE("a USB adapter is unplugged, and its link later points elsewhere") {
  const Broker broker;
  const Scratch folder;
  Simulator first{"k-ascii", Simulator::pty};
  const Simulator second{"k-ascii", Simulator::pty};
  std::filesystem::create_symlink(first.port, folder / "by-id");
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(), k_ascii_at(folder / "by-id")};
  watcher->expect("d/availability online");

  first.stop(SIGTERM);
  watcher->expect("d/link/state port_missing");
  watcher->expect("d/availability offline");
  std::filesystem::remove(folder / "by-id");
  std::filesystem::create_symlink(second.port, folder / "by-id");
  check_it_obeys(broker);
  second.expect("1 volume 40");
  CHECK(bridge.times_printed("no such device") == 1);
}

TEST_CASE("a display is reached by host name and over IPv6") {
  const auto host = GENERATE(as<std::string>{}, "localhost", "[::1]");
  const Broker broker;
  const auto address = host + ":" + free_port();
  const Process display{{PROGRAM, "simulate", "--protocol", "k-ascii", "--listen", address}};
  const Bridge bridge{broker.url(), k_ascii_at("tcp://" + address)};
  check_it_obeys(broker);
}

TEST_CASE("a display is reached through ser2net, which turns a second user away") {
  const Broker broker;
  const Scratch folder;
  const Simulator display{"k-ascii", Simulator::pty};
  const auto port = free_port();
  const auto config = folder.write("ser2net.yaml", fmt::format(R"(define: &banner Welcome to port \p\r\n
connection: &display
  accepter: tcp,127.0.0.1,{}
  connector: serialdev(nouucplock),{},38400n81,local
  options:
    banner: *banner
)",
                                                               port, display.port));
  const Words server_command{"ser2net", "-n", "-d", "-u", "-c", config};
  std::optional<Process> server{server_command};
  wait_until_listening(port);
  const Bridge bridge{broker.url(), k_ascii_at("tcp://127.0.0.1:" + port)};
  check_it_obeys(broker);

  const auto second = run({PROGRAM, "get", "--protocol", "k-ascii", "--port", "127.0.0.1:" + port, "volume"});
  CHECK(second.status == 1);
  CHECK_CONTAINS(second.output, "another program may be using the port");

  server.reset();
  broker.watch()->expect("d/link/state connect_failed");
  server.emplace(server_command);
  check_it_obeys(broker, 41);
}

TEST_CASE("a name server that never answers stalls neither other lines, nor the broker, nor the exit") {
  const auto [host, slow_hosts, count] = GENERATE(table<std::string, std::string, int>({
      {"localhost", "h{}.slow", 200},
      {"localhost", "h.domain{}.slow", 2000},
      {"wall.test", "h{}.slow", 2000},
  }));
  const Broker broker;
  const auto port = free_port();
  const Words simulate{PROGRAM, "simulate", "--protocol", "k-ascii", "--listen", "127.0.0.1:" + port};
  std::optional<Process> display{simulate};
  std::string slow_lines;
  for (int i = 0; i < count; ++i)
    slow_lines += k_ascii_at("tcp://" + fmt::format(fmt::runtime(slow_hosts), i) + ":1", fmt::format("a{}", i));
  Bridge bridge{"mqtt://localhost:" + broker.port,
                "[homeassistant]\nenabled = false\n" + slow_lines + k_ascii_at("tcp://" + host + ":" + port),
                with_slow_resolver()};
  bridge.expect("d: answering");
  bridge.expect("connected to");

  display.reset();
  display.emplace(simulate).expect("simulating");
  broker.watch("display2mqtt/d/availability")->expect("d/availability online");
  broker.publish("d/volume/set", "40");
  display->expect("1 volume 40");
  bridge.expect(".slow:1: looking up the host takes too long", static_cast<std::size_t>(count));
  CHECK(bridge.stop(SIGTERM) == 0);
}

TEST_CASE("a display is reached at its last address when the name server has died") {
  const Broker broker;
  const auto port = free_port();
  const Bridge bridge{broker.url(), k_ascii_at("tcp://wall.once:" + port), with_slow_resolver()};
  bridge.expect("cannot connect (connection refused)");
  const Process display{{PROGRAM, "simulate", "--protocol", "k-ascii", "--listen", "127.0.0.1:" + port}};
  check_it_obeys(broker);
}

TEST_CASE("Wake-on-LAN brings back a display whose network is off") {
  const auto port = free_port();
  const int card = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(std::stoi(port))), {htonl(INADDR_LOOPBACK)}};
  REQUIRE(bind(card, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  const Broker broker;
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(), k_ascii_at("tcp://127.0.0.1:" + port) +
                                        "mac = '00:11:22:aa:bb:cc'\nwake_address = '127.0.0.1:" + port + "'"};
  watcher->expect("d/power/state OFF");
  watcher->expect("d/availability online");

  broker.publish("d/power/set", "ON");
  auto magic = from_hex("FF FF FF FF FF FF");
  for (int i = 0; i < 16; ++i) magic += from_hex("00 11 22 AA BB CC");
  for (int i = 0; i < 3; ++i) {
    Bytes packet(102, '\0');
    REQUIRE(eventually([&] { return recv(card, packet.data(), packet.size(), MSG_TRUNC) == 102; }));
    CHECK(packet == magic);
  }
  close(card);
  const Process display{{PROGRAM, "simulate", "--protocol", "k-ascii", "--standby", "--listen", "127.0.0.1:" + port}};
  watcher->expect(R"({"property":"power","value":"ON","status":"ok"})");
  display.expect("1 power ON");
}

TEST_CASE("a noisy line with a peer that closes after each reply still works") {
  const Broker broker;
  const Simulator display{"iiyama-sicp", Simulator::tcp, {"--fault", "echo,junk,split,disconnect"}};
  const auto watcher = broker.watch();
  const Bridge bridge{broker.url(), display.table()};
  watcher->expect("d/serial_number/state SIM00000000001");
  check_it_obeys(broker);
  CHECK(watcher->times_printed("offline") == 0);
}

}  // namespace d2m::test
