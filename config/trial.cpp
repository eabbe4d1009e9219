#include "config/trial.hpp"

#include <fmt/core.h>

#include "config/values.hpp"
#include "drivers/text_protocol/text_protocol.hpp"
#include "model/input.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr int most_exchanges = 64;

/// As it would be typed in TOML.
std::string escaped(ByteView bytes) {
  std::string text;
  for (const char c : bytes.substr(0, 80)) {
    const bool plain = c >= ' ' && c <= '~';
    text += plain ? std::string{c} : c == '\r' ? "\\r" : c == '\n' ? "\\n" : "\\u00" + to_hex({&c, 1});
  }
  return '"' + text + '"';
}

/// Runs an operation to its end, with `answer` in the display's place.
Outcome converse(const Protocol& protocol, Step step, const std::function<Bytes(const Bytes& request)>& answer) {
  for (int count = 0; step.exchange && count < most_exchanges; ++count) {
    Framer framer{protocol.scan_reply};
    framer.expect_echo(step.exchange->request, step.exchange->copy_may_be_answer);
    framer.append(answer(step.exchange->request));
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
    if (reading.property == &property) text = to_text(reading.value);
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
  const auto answer = [&](const Bytes& request) {
    if (!is_one_frame(protocol.scan_request, request))
      throw BadValue{escaped(request) + " would not be one " + protocol.name + " request"};
    return display->receive(request, now += 1min);
  };
  const bool written = value && converse(protocol, driver->write({{&property, *value}}), answer).status == Outcome::ok;
  if (!property.readable() || !display->is_on() || (value && text_protocol::has_no_code(property, *value))) return;
  if (converse(protocol, driver->read(property), answer).status == Outcome::timeout) {
    throw BadValue{"its answer would not be recognised; check its codes, and any reply pattern"};
  }
  const auto read = newest_reading(*driver, property);
  if (written && read != to_text(*value)) throw BadValue{to_text(*value) + " would be read back as " + read};
}

void check_example(const Protocol& protocol, Section& example, const Property& property, bool set) {
  std::string value;
  std::string error;
  Bytes request;
  Bytes reply;
  int address = std::max(protocol.addressing.lowest, 1);
  example.value("value", [&](const std::string& text) { value = text; });
  example.value("error", [&](const std::string& text) { error = text; });
  example.value("address", [&](const std::string& text) { address = parse_whole_number(text, 0, 65535); });
  example.entry("request", [&](const Entry& entry) { request = exact_text(entry); });
  example.entry("reply", [&](const Entry& entry) { reply = exact_text(entry); });
  example.report_unknown_keys();

  if (set ? !property.writable() : !property.readable())
    throw BadValue{property.name + (set ? " has no write" : " has no read")};
  const auto input = property.writable() ? parse_input(property, value) : std::nullopt;
  if (set && (!input || input->verb != Verb::set)) throw BadValue{"its value must be " + accepted_input(property)};
  const auto driver = protocol.make_driver(protocol.properties, trial_options(protocol, address));
  const auto outcome = converse(
      protocol, set ? driver->write({{&property, input->value}}) : driver->read(property), [&](const Bytes& sent) {
        if (sent != request)
          throw BadValue{fmt::format("the request would be {}, not {}", escaped(sent), escaped(request))};
        return reply;
      });

  constexpr std::array endings{"accepted", "accepted", "refused", "not_now", "unsupported", "no answer"};
  const std::string ending = endings.at(outcome.status);
  // Both are `refused` in a result, so an example need not tell them apart.
  const bool refused = error == "refused" && outcome.status == Outcome::not_now;
  if (!refused && ending != (error.empty() ? "accepted" : error))
    throw BadValue{fmt::format("the reply {} would count as {}", escaped(reply), ending)};
  if (const auto read = newest_reading(*driver, property);
      !set && error.empty() && read != (input ? to_text(input->value) : value)) {
    throw BadValue{fmt::format("the reply {} would be read as {}, not {}", escaped(reply), read, in_quotes(value))};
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
  for (const auto* verb : {"get", "set"}) {
    example.value(verb, [&](const std::string& name) { property = &parse_property(protocol, name); });
  }
  if (example.has("get") == example.has("set")) return example.report({}, "needs either get or set, with a property");
  try {
    if (property != nullptr) check_example(protocol, example, *property, example.has("set"));
  } catch (const BadValue& bad) {
    example.report({}, bad.message);
  }
}

}  // namespace d2m
