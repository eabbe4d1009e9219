#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <list>
#include <thread>

#include "bridge/cli/commands.hpp"
#include "bridge/io/file_limit.hpp"
#include "bridge/io/simulator_port.hpp"
#include "bridge/transcript/reader.hpp"
#include "bridge/transcript/replay.hpp"
#include "config/port.hpp"
#include "config/section.hpp"
#include "config/values.hpp"
#include "model/input.hpp"
#include "model/text.hpp"

namespace d2m::cli {
namespace {

/// "drop", "drop=0.2" or "none".
void inject(SimulatedLine& line, std::string_view text) {
  if (text == "none") return line.clear_faults();
  const auto parts = split(text, '=');
  const auto name = std::ranges::find(fault_names(), parts[0]);
  if (name == fault_names().end())
    throw BadValue{"unknown fault " + in_quotes(parts[0]) + suggestion(parts[0], fault_names())};
  const auto rate = parts.size() == 1 ? 1.0 : parse_decimal(parts[1]).value_or(-1);
  if (rate < 0 || rate > 1) throw BadValue{"the rate in " + in_quotes(text) + " is not from 0 to 1"};
  line.set_rate(static_cast<Fault>(name - fault_names().begin()), rate);
}

Value panel_value(const Property& property, std::string_view text) {
  if (property.type == Type::count) return number(parse_whole_number(text, 0, 999999));
  if (property.type == Type::text && property.parse == nullptr) return std::string{text.substr(0, 36)};
  const auto input = parse_input(property, text);
  if (!input || input->verb != Verb::set || property.type == Type::action) {
    throw BadValue{in_quotes(text) + " is not a state of " + property.name};
  }
  return input->value;
}

/// "[ADDRESS] PROPERTY VALUE" or "fault NAME[=RATE]".
void obey(SimulatedLine& line, std::string_view text, bool replaying) {
  const auto take_word = [&text] {
    const auto word = text.substr(0, text.find(' '));
    text = trim(text.substr(word.size()));
    return word;
  };
  auto word = take_word();
  if (word == "fault") {
    inject(line, text);
    return say("fault " + std::string{text});
  }
  if (replaying) throw BadValue{"a replay has no front panel; edit the transcript instead"};
  auto* display = line.displays().front().get();
  if (parse_integer(word)) {
    display = line.find(parse_whole_number(word, 0, 65535));
    if (display == nullptr) throw BadValue{"no display has the address " + std::string{word}};
    word = take_word();
  }
  const auto& property = parse_property(line.protocol(), word);
  line.change_at_panel(*display, property, panel_value(property, text), EventLoop::now());
}

/// On a thread, because standard input may be a file, which an event loop cannot wait for.
void read_lines(const std::function<void(Task)>& post, const std::function<void(const std::string&)>& on_line) {
  // A background job that reads its terminal then gets an error, instead of being stopped.
  std::signal(SIGTTIN, SIG_IGN);
  std::thread{[post, on_line] {
    std::string text;
    for (char c = 0; ::read(STDIN_FILENO, &c, 1) == 1;) {
      if (c != '\n' && text.size() < 256) text += c;
      if (c == '\n') post([on_line, whole = std::exchange(text, {})] { on_line(whole); });
    }
  }}.detach();
}

void add_displays(SimulatedLine& line, const SimulateOptions& options) {
  const auto& protocol = line.protocol();
  const auto& addressing = protocol.addressing;
  SimulatorOptions display{.warmup = parse_duration(options.warmup),
                           .later_firmware = options.later_firmware,
                           .password = options.password,
                           .username = options.username};
  if (protocol.has_secured_mode) display.password.clear();  // the port asks for it
  for (const auto& name : options.lacks) display.lacks.insert(parse_property(protocol, name).name);
  for (const auto& text : options.addresses) {
    display.address = parse_whole_number(text, addressing.lone.value_or(addressing.lowest), addressing.highest);
    if (line.find(display.address) != nullptr) throw BadValue{"the address " + text + " is given twice"};
    display.on_change = [address = display.address](const std::string& name, const std::string& value) {
      say(fmt::format("{} {} {}", address, name, printable(value)));
    };
    auto& added = line.add(display);
    if (options.standby) added.change_at_panel(parse_property(protocol, "power"), false, long_ago);
  }
}

SharedProtocol wired_protocol(const SimulateOptions& options) {
  const auto port =
      options.listen.empty() ? std::nullopt : std::optional<int>{parse_host_port(options.listen, std::nullopt, 0).port};
  const bool asks_for_login = options.wiring.empty() && port && !options.password.empty();
  return with_wiring(find_protocol_or_profile(options.protocol), asks_for_login ? "lan" : options.wiring, port);
}

}  // namespace

int simulate(const SimulateOptions& options) {
  if (options.listen.empty() == options.pty.empty()) throw BadValue{"give either --listen HOST:PORT or --pty LINK"};
  if (options.protocol.empty() == options.replay.empty())
    throw BadValue{"give either --protocol NAME or --replay FILE"};
  std::optional<transcript::Transcript> recorded;
  if (!options.replay.empty()) {
    Problems problems;
    recorded = transcript::load(options.replay, problems);
    if (!usable({{}, problems})) return bad_usage;
  }
  const auto protocol = recorded ? transcript::framing_for_replay(*recorded) : wired_protocol(options);
  if (protocol->network_only && !options.pty.empty())
    throw BadValue{protocol->name + " has no serial form; use --listen"};
  if (options.count > 1 && options.listen.empty()) throw BadValue{"--count needs --listen"};
  raise_file_limit();

  EventLoop loop;
  loop.on_termination([&] { loop.stop(); });
  std::list<transcript::Replay> replays;
  std::list<SimulatedLine> lines;
  std::list<SimulatorPort> ports;
  for (std::size_t i = 0; i < options.count; ++i) {
    if (recorded) replays.emplace_back(*recorded, [](const auto& what) { say("not in the transcript: " + what); });
    auto& added = lines.emplace_back(recorded ? replays.back().protocol() : *protocol, options.seed + i);
    if (recorded) {
      replays.back().join(added);
    } else {
      add_displays(added, options);
    }
    for (const auto& fault : options.faults) inject(added, fault);
    added.set_delay(parse_duration(options.delay));
    if (!options.baud.empty()) added.pace_at(parse_baud(options.baud));
    if (options.pty.empty()) {
      auto address = parse_host_port(options.listen, std::nullopt, 0);
      if (address.port != 0)
        address.port = static_cast<std::uint16_t>(parse_whole_number(std::to_string(address.port + i), 1, 65535));
      const bool has_pin = protocol->has_secured_mode && !options.password.empty();
      ports.emplace_back(loop, added, address, has_pin ? parse_pin(options.password) : "");
    } else {
      ports.emplace_back(loop, added, options.pty, options.strict_baud ? parse_baud(options.baud) : 0);
    }
    say(fmt::format("simulating {} on {}", protocol->name, ports.back().name()));
  }
  auto& line = lines.front();
  auto& port = ports.front();
  read_lines(loop.poster(), [&](const std::string& text) {
    try {
      if (!trim(text).empty()) obey(line, trim(text), recorded.has_value());
      port.pump();
    } catch (const BadValue& bad) {
      spdlog::error("{}", bad.message);
    }
  });
  loop.run();
  return success;
}

}  // namespace d2m::cli
