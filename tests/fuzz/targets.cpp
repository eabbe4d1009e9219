#include "tests/fuzz/targets.hpp"

#include <spdlog/spdlog.h>

#include "bridge/layers/telnet_client.hpp"
#include "config/lines.hpp"
#include "config/model_file.hpp"
#include "config/shipped_files.hpp"
#include "config/text_file.hpp"
#include "drivers/catalogue.hpp"
#include "model/text.hpp"
#include "tests/fuzz/bacnet_target.hpp"
#include "tests/fuzz/schedule_targets.hpp"
#include "tests/fuzz/transcript_target.hpp"
#include "tests/harness/virtual_site.hpp"
#include "topics/json.hpp"

namespace d2m::test {
namespace {

void insist(bool holds, const char* what) {
  if (!holds) throw std::logic_error{what};
}

bool is_safe_text(std::string_view text) { return printable(text, text.size()) == text; }

std::string site_with(const Protocol& protocol) {
  return fmt::format("[displays.d]\nprotocol = '{}'\nport = 'tcp://192.0.2.1:1'\n", protocol.name);
}

Frames frames_of(const Scanner& scanner, ByteView stream, std::size_t piece) {
  Framer framer{scanner};
  Frames frames;
  for (std::size_t at = 0; at < stream.size(); at += piece) {
    framer.append(stream.substr(at, piece));
    while (auto frame = framer.next()) frames.push_back(std::move(*frame));
  }
  while (framer.skip_false_start()) {
    while (auto frame = framer.next()) frames.push_back(std::move(*frame));
  }
  return frames;
}

/// The requests of a first poll, and what a simulator answers to each.
std::vector<std::pair<Bytes, Bytes>> first_poll(const Protocol& protocol) {
  VirtualSite site{site_with(protocol)};
  site.run(30s);
  const auto display = protocol.make_simulator(protocol.properties, {});
  std::map<Bytes, Bytes> exchanges;
  for (const auto& [at, request] : site.cable("d").sent) exchanges.emplace(request, display->receive(request, at));
  return {exchanges.begin(), exchanges.end()};
}

void check_framing(const Protocol& protocol, ByteView input, const Bytes& good_frame) {
  for (const auto& scanner : {protocol.scan_reply, protocol.scan_request}) {
    const auto whole = frames_of(scanner, input, input.size() + 1);
    for (const std::size_t piece : {1, 7}) {
      insist(frames_of(scanner, input, piece) == whole, "a split stream gave other frames");
    }
  }
  // Junk that ends like the start of a frame may swallow what follows, but never more than the longest frame.
  Bytes stream{input};
  while (stream.size() < input.size() + Framer::longest_frame + 2 * good_frame.size()) stream += good_frame;
  const auto frames = frames_of(protocol.scan_reply, stream, stream.size());
  insist(!frames.empty() && frames.back() == good_frame, "a good frame after junk was not found");
  insist(is_safe_text(protocol.describe(input)), "a trace line holds unsafe text");
}

/// Offers the frames as the answer to a read and to a write of a property that the input picks, and as unasked ones.
void check_driver(const Protocol& protocol, ByteView input) {
  const auto frames = frames_of(protocol.scan_reply, input, input.size() + 1);
  const auto driver = protocol.make_driver(
      protocol.properties,
      {.local_time = [] { return std::tm{.tm_mday = 1}; }, .password = "secret", .username = "admin1"});
  const auto walk = [&](Step step) {
    Frames parts;
    for (const auto& frame : frames) {
      const auto match = step.exchange ? step.exchange->match(frame, parts) : Match::no;
      if (match == Match::no) driver->overhear(frame);
      if (match != Match::no) parts.push_back(frame);
      if (match == Match::last || match == Match::garbled) step = Step{step}.then(std::exchange(parts, {}));
    }
    if (step.exchange && step.exchange->ends_when_quiet > 0s) step = Step{step}.then(parts);
    insist(is_safe_text(step.outcome.message), "an error message holds unsafe text");
  };
  const auto& property = protocol.properties[(input.empty() ? 0 : byte_at(input, 0)) % protocol.properties.size()];
  driver->connected();
  walk(driver->greet());
  walk(driver->prepare());
  walk(driver->probe());
  if (property.readable()) walk(driver->poll(property));
  if (property.writable() && property.type != Type::text) {
    const auto value = property.type == Type::level    ? number(property.max)
                       : property.type == Type::on_off ? Value{false}
                                                       : Value{property.options.front().token};
    walk(driver->write({{&property, value}}));
  }
  for (const auto& frame : frames) insist(is_safe_text(protocol.describe(frame)), "a trace line holds unsafe text");
  for (const auto& reading : driver->take_readings()) {
    insist(is_safe_text(reading.property->name + to_text(reading.value)), "a reading holds unsafe text");
  }
}

void check_simulator(const Protocol& protocol, ByteView input) {
  const auto requests = frames_of(protocol.scan_request, input, input.size() + 1);
  if (requests.empty()) return;
  const auto display = protocol.make_simulator(protocol.properties, {});
  auto now = long_ago;
  for (const auto& request : requests) {
    const auto reply = display->receive(request, now += 20s);
    insist(reply.size() < 4096, "a simulator's reply is unbounded");
  }
}

/// Without the framing checks, since JVC's login has no end by which any split would give the same frames.
FuzzTarget login_target(const Protocol& protocol) {
  const auto check = [&protocol](std::string_view input) {
    check_driver(protocol, input);
    check_simulator(protocol, input);
  };
  const auto examples = [&protocol] {
    const auto greeting = protocol.make_simulator(protocol.properties, {.password = "secret"})->greeting();
    return std::vector<std::string>{greeting + "Password:OK\r\n00001\r", greeting + "PJACKPJNAKerr_auth\r\nERRA 3\r",
                                    "PDPCONTROL 1 0174735b\r\x02QAV:020\x03\rPJREQ_12345678",
                                    Bytes{"ESC/VP.net"} + from_hex("10 03 00 00 20 00") + "PWR=01\r:"};
  };
  return {protocol.name + "-lan", check, examples};
}

FuzzTarget wire_target(const Protocol& protocol) {
  const auto exchanges = first_poll(protocol);
  Bytes good_frame;
  std::vector<std::string> examples;
  for (const auto& [request, reply] : exchanges) {
    if (const auto frames = frames_of(protocol.scan_reply, reply, 1); !frames.empty()) good_frame = frames.front();
    examples.insert(examples.end(), {request, reply});
  }
  const auto check = [&protocol, good_frame](ByteView input) {
    check_framing(protocol, input, good_frame);
    check_driver(protocol, input);
    check_simulator(protocol, input);
  };
  return {protocol.name, check, [examples] { return examples; }};
}

/// What a telnet client has sent, passed on and concluded after hearing the stream in pieces.
std::array<Bytes, 3> telnet_outcome(const std::optional<telnet::ComPort>& port, ByteView stream, std::size_t piece) {
  telnet::Client client{port, long_ago};
  for (std::size_t at = 0; at < stream.size(); at += piece) client.receive(stream.substr(at, piece), long_ago);
  if (client.deadline() != never) client.time_out(client.deadline());
  return {client.take_output(), client.take_data(), client.breakdown().value_or(Breakdown{}).reason};
}

void check_telnet(std::string_view input) {
  constexpr std::size_t own_requests = 64;
  for (const auto& port : {std::optional<telnet::ComPort>{}, std::optional{telnet::ComPort{9600, {}}}}) {
    const auto whole = telnet_outcome(port, input, input.size() + 1);
    const auto& [sent, data, breakdown] = whole;
    insist(telnet_outcome(port, input, 1) == whole, "a split stream gave another outcome");
    insist(sent.size() + data.size() <= input.size() + own_requests, "more came out than went in");
    insist(is_safe_text(breakdown), "a fault holds unsafe text");
  }
  // In binary mode and outside it, what one end sends is what the other passes on.
  for (const auto* opening : {"FF FD 00 FF FB 00", "FF FE 00 FF FC 00"}) {
    telnet::Client sender{std::nullopt, long_ago};
    sender.receive(from_hex(opening), long_ago);
    sender.take_output();
    sender.send(input);
    insist(telnet_outcome(std::nullopt, from_hex(opening) + sender.take_output(), 7)[1] == input, "data was altered");
  }
  insist(telnet::Sniffer{}.hear("\xAA" + Bytes{input}) == telnet::Sniffer::other, "a frame was taken for telnet");
}

std::vector<std::string> telnet_examples() {
  return {from_hex("FF FB 03 FF FD 03 FF FB 01 FF FE 01 FF FD 00 FF FB 00 AA FF FF 01 0D 00 0D 0A"),
          from_hex("FF FD 2C FF FA 2C 69 01 FF F0 FF FA 2C 65 00 00 25 80 FF F0 FF FA 2C 66 08 FF F0 "
                   "FF FA 2C 67 01 FF F0 FF FA 2C 68 01 FF F0 FF FA 2C 6B FF FF FF F0 41"),
          from_hex("FF FC 00 FF FE 00 0D 00 FF F1 FF FA") + Bytes(250, 'x')};
}

/// The input is a byte that picks the protocol, then topic, payload and response topic on a line each.
void check_payloads(std::string_view input) {
  if (input.empty()) return;
  const auto& protocol = *protocols()[byte_at(input, 0) % protocols().size()];
  auto lines = split(input.substr(1), '\n');
  lines.resize(3);
  VirtualSite site{site_with(protocol) + "command_timeout = '1ms'\n"};
  site.deliver({"display2mqtt/" + std::string{lines[0]}, std::string{lines[1]}, false, std::string{lines[2]}});
  site.run(30ms);
  for (const auto& sent : site.cable("d").sent) {
    insist(frames_of(protocol.scan_request, sent.bytes, 1) == Frames{sent.bytes}, "a request is not one frame");
  }
  for (const auto& message : site.published) {
    insist(is_safe_text(message.topic) && message.topic.find_first_of("+#") == std::string::npos, "an unsafe topic");
    insist(!message.topic.ends_with("/set") && !message.topic.ends_with("/get"), "the bridge sent a command");
    if (message.topic.ends_with("/result")) insist(Json::accept(message.payload), "a result is not JSON");
  }
}

std::vector<std::string> payload_examples() {
  std::vector<std::string> examples;
  for (std::size_t i = 0; i < protocols().size(); ++i) {
    for (const auto* text :
         {"d/volume/set\n49.6%", "d/input/set\n\"HDMI 2\"\nreplies/1", "all/power/set\ntoggle", "d/power/get\n",
          "d/date/set\n2026-07-15", "d/time/set\n08:30", "d/volume_limits/set\n{\"min\":1,\"max\":9,\"switch_on\":5}",
          "d/set\n{\"power\":true,\"key\":\"up\",\"volume\":4e1,\"id\":[{\"a\":null}]}\nx/set"}) {
      examples.push_back(static_cast<char>(i) + std::string{text});
    }
  }
  return examples;
}

/// The input is method, path, query, body, Host and Origin on a line each.
void check_http(std::string_view input) {
  struct Client final : http::Responder {
    void respond(http::Response response) override {
      insist(++answers == 1, "a request got two answers");
      if (response.type == "application/json") insist(Json::accept(response.body), "an answer is not JSON");
      if (response.status != 200) insist(is_safe_text(trim(response.body)), "a refusal holds unsafe text");
    }
    int answers = 0;
  };
  const auto parts = split(input, '\n');
  std::vector<std::string> lines{parts.begin(), parts.end()};
  lines.resize(6);
  VirtualSite site{site_with(*shipped_protocol("panoramic")) + "[http]"};
  const auto client = std::make_shared<Client>();
  site.routes().serve({lines[0], lines[1], lines[2], lines[3], "127.0.0.1", lines[4], lines[5]}, client);
  insist(site.run_until([&] { return client->answers > 0; }, 1min), "a request got no answer");
}

std::vector<std::string> http_examples() {
  return {"GET\n/api/displays\nafter=3600000000-0-2\n\nlocalhost:80", "GET\n/api/displays/d\n\n\n[::1]",
          "POST\n/api/displays/all/set\n\n{\"volume\":4,\"key\":\"up\",\"id\":1}\n127.0.0.1\nhttp://127.0.0.1",
          "POST\n/api/displays/d/power/set\n\ntoggle\ncupboard", "GET\n/page.css\n\n\nlocalhost"};
}

/// Such a key would let the input read any file of the machine.
bool names_a_file(const Entry& entry) {
  const auto key = lower(entry.key);
  if (key == "holidays" && lower(entry.text).find(".ic") != std::string::npos) return true;
  const bool model = key == "protocol" || key == "profile";
  if (model ? entry.text.find_first_of("/.") != std::string::npos : key.ends_with("file") || key == "inventory")
    return true;
  return std::ranges::any_of(entry.children, names_a_file);
}

bool stays_within_itself(std::string_view input) {
  try {
    return !names_a_file(parse_toml(decode_text(input)));
  } catch (const BadValue&) {
    return true;
  }
}

void check_model_file(std::string_view input) {
  if (!stays_within_itself(input)) return;
  Problems problems;
  Library library{{}, problems};
  const auto protocol = read_model_file(input, "fuzz.toml", names_a_protocol(input) ? &library : nullptr, problems);
  insist((protocol == nullptr) != problems.empty(), "a file was neither read nor faulted");
  for (const auto& problem : problems) insist(is_safe_text(to_text(problem)), "a problem holds unsafe text");
}

std::vector<std::string> model_file_examples() {
  std::vector<std::string> examples;
  for (const auto& [name, text] : shipped_files())
    examples.emplace_back(text.substr(0, text.find("\n[properties.", 700)));
  return examples;
}

void check_inventory(std::string_view input) {
  Problems problems;
  const Inventory inventory{input, "fuzz.csv", {}, problems};
  if (std::ranges::any_of(inventory.displays(), names_a_file)) return;
  NumberReader numbers;
  read_lines({nullptr, {}, problems}, inventory, {nullptr, {}, problems}, {}, numbers);
  for (const auto& problem : problems) insist(is_safe_text(to_text(problem)), "a problem holds unsafe text");
}

std::vector<std::string> inventory_examples() {
  return {"Site\n\nID;Protocol;Port;Groups;Input names;Notes\r\na;lg;/dev/a;\"x;y\";hdmi1=B\xFCro;\"1\n\"\"2\"\r\n",
          "id,profile,port,address\na,orion,tcp://a:1,01\n,,,\nb,orion,a:1,'2\n",
          "id,protocol,port,parity,broadcast,password\na,lg,rfc2217://[::1]:1,E,yes\nb,samsung-mdc,192.0.2.1,,,0123\n"};
}

void check_configuration(std::string_view input) {
  if (!stays_within_itself(input)) return;
  const auto loaded = parse_settings(input, "fuzz.toml", [](const char*) { return std::nullopt; });
  for (const auto& problem : loaded.problems) {
    insist(!problem.message.empty() && is_safe_text(to_text(problem)), "a problem holds unsafe text");
  }
  if (!loaded.problems.empty()) return;
  for (const auto& line : loaded.settings.lines) {
    for (const auto& display : line.displays) {
      insist(display.id.find_first_of("/+#") == std::string::npos && is_safe_text(display.id + display.name),
             "an unsafe display was accepted");
    }
  }
}

std::vector<std::string> configuration_examples() {
  return {R"([bridge]
name = "main"
[mqtt]
url = ["mqtts://broker.example:8883", "ws://[::1]/mqtt"]
base_topic = "acme/hq"
username = "u"
password = "p"
booleans = "1/0"
[http]
listen = "[::]:8080"
token = "0123456789abcdef"
hosts = ["a.example"]
trusted_proxy = "192.0.2.1"
[bacnet]
listen = "192.0.2.2:47809"
device_instance = 4321
writers = ["192.0.2.0/28", "192.0.2.77"]
bbmd = "192.0.2.1"
[groups.ground-floor]
number = 50
[defaults]
poll_status = "250ms"
exclude = ["bass"]
schedule = "office"
watts = "140 W"
[schedules.office]
time_zone = "Europe/Berlin"
hours = ["Mon-Fri 7-19"]
holidays = [2026-12-25, "2026-12-28..2026-12-31"]
during = { power = true, volume = 20 }
[displays.lobby]
protocol = "iiyama-sicp"
port = "tcp://192.0.2.10:5000"
address = "01"
number = 7
groups = ["ground-floor"]
mac = "00:11:22:aa:bb:cc"
input_names = { hdmi1 = "Player" }
[displays.board]
Protocol = "K-ASCII"
port = "/dev/ttyUSB0"
baud = 115200
parity = "even"
stop_bits = 2
broadcast = true
allow = ["factory_reset"]
)"};
}

}  // namespace

std::vector<FuzzTarget> fuzz_targets() {
  spdlog::set_level(spdlog::level::off);
  std::vector<FuzzTarget> targets;
  for (const auto& protocol : shipped_protocols()) {
    targets.push_back(wire_target(*protocol));
    if (protocol->on_lan) targets.push_back(login_target(*protocol->on_lan));
  }
  targets.push_back({"telnet", check_telnet, telnet_examples});
  targets.push_back({"payloads", check_payloads, payload_examples});
  targets.push_back({"http", check_http, http_examples});
  targets.push_back({"configuration", check_configuration, configuration_examples});
  targets.push_back({"inventory", check_inventory, inventory_examples});
  targets.push_back({"model_files", check_model_file, model_file_examples});
  targets.push_back(hours_target());
  targets.push_back(calendar_target());
  targets.push_back(transcript_target());
  targets.push_back(bacnet_target());
  return targets;
}

}  // namespace d2m::test
