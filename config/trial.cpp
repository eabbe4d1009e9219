#include "config/trial.hpp"

#include <fmt/core.h>

#include "config/syntax_section.hpp"
#include "config/values.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/input.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using file_protocol::is_binary_file;

constexpr int most_exchanges = 64;

/// As it would be typed in TOML.
std::string escaped(ByteView bytes) {
  std::string text;
  for (bytes = bytes.substr(0, 80); !bytes.empty(); bytes.remove_prefix(1)) {
    const char c = bytes.front();
    if (const auto length = utf8_character_length(bytes); length > 1) {
      text += printable(bytes.substr(0, length));
      bytes.remove_prefix(length - 1);
      continue;
    }
    const bool plain = c >= ' ' && c <= '~';
    text += plain ? std::string{c} : c == '\r' ? "\\r" : c == '\n' ? "\\n" : "\\u00" + to_hex({&c, 1});
  }
  return '"' + text + '"';
}

std::string spelled(const Protocol& protocol, ByteView bytes) {
  return is_binary_file(protocol) ? '"' + to_hex(bytes.substr(0, 80)) + '"' : escaped(bytes);
}

std::string hint_on_width(const Protocol& protocol, ByteView request) {
  const auto width = protocol.wiring ? protocol.wiring->syntax.request_width : 0;
  return width == 0 || width == request.size() ? "" : fmt::format(": it has {} bytes, not {}", request.size(), width);
}

/// Runs an operation to its end, with `answer` in the display's place.
Outcome converse(const Protocol& protocol, Step step, const std::function<Bytes(const Exchange&)>& answer) {
  for (int count = 0; step.exchange && count < most_exchanges; ++count) {
    Framer framer{protocol.scan_reply};
    framer.expect_echo(step.exchange->request, step.exchange->copy_may_be_answer);
    framer.append(answer(*step.exchange));
    Frames parts;
    for (auto match = Match::part; match == Match::part || match == Match::no;) {
      auto frame = framer.next();
      if (!frame) break;
      match = step.exchange->match(*frame, parts);
      if (match != Match::no) parts.push_back(std::move(*frame));
    }
    step = Step{step}.then(parts);
  }
  return step.outcome;
}

std::string newest_reading(Driver& driver, const Property& property) {
  std::string text = "nothing";
  for (const auto& reading : driver.take_readings()) {
    if (reading.property != &property) continue;
    text = reading.kind != Reading::changing ? to_text(reading.value)
           : reading.value == Value{true}    ? "warming"
                                             : "cooling";
  }
  return text;
}

DriverOptions trial_options(const Protocol& protocol, int address) {
  return {.address = address, .local_time = [] { return std::tm{.tm_mday = 1}; }, .dialect = protocol.dialect};
}

std::vector<Value> values_to_try(const Property& property) {
  if (!property.writable() || property.type == Type::text) return {};
  if (property.type == Type::on_off) return {true, false};
  if (property.type == Type::level) return {property.min, property.max};
  std::vector<Value> values;
  for (const auto& option : property.options) values.emplace_back(option.token);
  return values;
}

/// A simulator presets values by name, and a profile may have given that name another type or width.
void give_fitting_value(SimulatedDisplay& display, const Property& property) {
  if (property.type == Type::action || property.switches_power) return;
  if (property.type == Type::text && std::holds_alternative<std::string>(display.value(property.name))) return;
  Value fitting = property.min;
  if (property.type == Type::text) fitting = std::string{"1"};
  if (!property.options.empty()) fitting = property.value_of(property.options.front().code);
  display.change_at_panel(property, fitting, long_ago);
}

/// A refusal is no mistake: the simulator may only be in the wrong state.
void try_value(const Protocol& protocol, const Property& property, const std::optional<Value>& value) {
  const int address = std::max(protocol.addressing.lowest, 1);
  const auto driver = protocol.make_driver(protocol.properties, trial_options(protocol, address));
  const auto display = protocol.make_simulator(
      protocol.properties, {.address = address, .later_firmware = true, .dialect = protocol.dialect});
  give_fitting_value(*display, property);
  auto now = long_ago;
  const auto answer = [&](const Exchange& exchange) {
    const auto& request = exchange.request;
    // A write that gets no answer has a read behind it.
    const bool two = protocol.from_templates && protocol.wiring->syntax.silent_writes && !request.empty();
    const auto first = request.substr(0, two ? protocol.scan_request(request).length : Bytes::npos);
    if (!is_one_frame(protocol.scan_request, first))
      throw BadValue{escaped(request) + " would not be one " + protocol.name + " request" +
                     hint_on_width(protocol, first)};
    auto reply = display->receive(first, now += 1min);
    return first == request ? reply : reply + display->receive(request.substr(first.size()), now);
  };
  const auto ending =
      value ? converse(protocol, driver->write({{&property, *value}}), answer).status : Outcome::refused;
  const bool written = ending == Outcome::ok;
  if (ending == Outcome::timeout && property.details && !property.readable())
    throw BadValue{"the answer to its write would not be recognised; check accepted"};
  if (!property.readable() || !display->is_on() || (value && file_protocol::has_no_code(property, *value))) return;
  if (converse(protocol, driver->read(property), answer).status == Outcome::timeout) {
    throw BadValue{"its answer would not be recognised; check its codes, and any reply pattern"};
  }
  const auto read = newest_reading(*driver, property);
  const bool rounded = written && property.rounding > 0 && parse_integer(read) &&
                       std::abs(*parse_integer(read) - std::get<std::int64_t>(*value)) <= property.rounding;
  if (written && !rounded && read != to_text(*value))
    throw BadValue{to_text(*value) + " would be read back as " + read};
}

/// `hear` is an example of what the display says unasked.
void check_heard(Driver& driver, const Protocol& protocol, const Property& property, const Bytes& reply,
                 const std::string& value) {
  Framer framer{protocol.scan_reply};
  framer.append(reply);
  while (const auto frame = framer.next()) driver.overhear(*frame);
  if (const auto read = newest_reading(driver, property); fold(read) != fold(value))
    throw BadValue{
        fmt::format("the reply {} would be read as {}, not {}", spelled(protocol, reply), read, in_quotes(value))};
}

void check_example(const Protocol& of_file, Section& example, const Property& row) {
  const bool set = example.has("set");
  const auto* wired = &of_file;
  std::string value;
  std::string error;
  std::optional<Value> present;
  Bytes request;
  Bytes reply;
  int address = of_file.addressing.usual == 0 ? 0 : std::max(of_file.addressing.lowest, 1);
  example.value("wiring", [&](const std::string& text) {
    if (text != "lan" || !of_file.on_lan) throw BadValue{"can only be lan, in a file that has [lan]"};
    wired = of_file.on_lan.get();
  });
  const auto& protocol = *wired;
  const auto& property = *find_property(protocol.properties, row.name);
  const auto bytes_in = [&](const Entry& entry) {
    if (!is_binary_file(protocol)) return exact_text(entry);
    const auto digits = checked_pattern(protocol.wiring->syntax, exact_text(entry));
    if (digits.find_first_of("{?=") != std::string::npos) throw BadValue{"must be only bytes"};
    return from_hex(digits);
  };
  example.value("value", [&](const std::string& text) { value = text; });
  example.value("error", [&](const std::string& text) { error = text; });
  example.value("present", [&](const std::string& text) { present = parse_flag(text); });
  example.value("address", [&](const std::string& text) { address = parse_whole_number(text, 0, 65535); });
  example.entry("request", [&](const Entry& entry) { request = bytes_in(entry); });
  example.entry("reply", [&](const Entry& entry) { reply = bytes_in(entry); });
  example.report_unknown_keys();

  const auto driver = protocol.make_driver(protocol.properties, trial_options(protocol, address));
  if (example.has("hear")) return check_heard(*driver, protocol, property, reply, value);
  if (set ? !property.writable() : !property.readable())
    throw BadValue{property.name + (set ? " has no write" : " has no read")};
  const auto input = property.writable() ? parse_input(property, value) : std::nullopt;
  if (set && (!input || input->verb != Verb::set)) throw BadValue{"its value must be " + accepted_input(property)};
  std::unique_ptr<SimulatedDisplay> bystander;
  bool answered = false;
  const auto outcome = converse(
      protocol, set ? driver->write({{&property, input->value, false, present}}) : driver->read(property),
      [&](const Exchange& exchange) {
        const auto& sent = exchange.request;
        // What the driver asks around the example's request is not its matter.
        const bool aside = (answered && sent != request) || exchange.precedes_write;
        if (aside && property.details) {
          if (!bystander)
            bystander = protocol.make_simulator(protocol.properties, {.address = address, .dialect = protocol.dialect});
          return bystander->receive(sent, long_ago + 1h);
        }
        answered = true;
        if (sent != request)
          throw BadValue{
              fmt::format("the request would be {}, not {}", spelled(protocol, sent), spelled(protocol, request))};
        return reply;
      });

  constexpr std::array endings{"accepted", "accepted", "refused", "not_now", "unsupported", "no answer"};
  const std::string ending = endings.at(outcome.status);
  // Both are `refused` in a result, so an example need not tell them apart.
  const bool refused = error == "refused" && outcome.status == Outcome::not_now;
  if (!refused && ending != (error.empty() ? "accepted" : error))
    throw BadValue{fmt::format("the reply {} would count as {}", spelled(protocol, reply), ending)};
  if (const auto read = newest_reading(*driver, property);
      !set && error.empty() && read != (input && input->verb == Verb::set ? to_text(input->value) : value)) {
    throw BadValue{
        fmt::format("the reply {} would be read as {}, not {}", spelled(protocol, reply), read, in_quotes(value))};
  }
}

}  // namespace

std::string try_property(const Protocol& protocol, const Property& property) {
  try {
    try_value(protocol, property, std::nullopt);
    for (const auto& value : values_to_try(property)) try_value(protocol, property, value);
    return {};
  } catch (const BadValue& bad) {
    return bad.message;
  } catch (const std::exception& error) {
    return fmt::format("{} cannot carry these codes ({}); see its page for their form", protocol.name,
                       printable(error.what()));
  }
}

void try_example(const Protocol& protocol, Section example) {
  const Property* property = nullptr;
  for (const auto* verb : {"get", "set", "hear"}) {
    example.value(verb, [&](const std::string& name) { property = &parse_property(protocol, name); });
  }
  const auto given = [&](const char* verb) { return example.has(verb); };
  if (std::ranges::count_if(std::array{"get", "set", "hear"}, given) != 1)
    return example.report({}, "needs either get or set, with a property, or hear");
  try {
    if (property != nullptr) check_example(protocol, example, *property);
  } catch (const BadValue& bad) {
    example.report({}, bad.message);
  } catch (const std::exception& error) {
    example.report({}, printable(error.what()));
  }
}

}  // namespace d2m
