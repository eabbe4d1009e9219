#include "model/property.hpp"

#include <algorithm>
#include <stdexcept>

#include "model/meanings.hpp"

namespace d2m {
namespace {

const Property* find_by(const PropertyTable& table, std::string Property::*column, std::string_view wanted) {
  const auto found = std::ranges::find(table, wanted, column);
  return found == table.end() || wanted.empty() ? nullptr : &*found;
}

}  // namespace

std::vector<std::string> Property::tokens() const {
  std::vector<std::string> result;
  for (const auto& option : options) {
    if (!option.token.empty() && std::ranges::find(result, option.token) == result.end()) {
      result.push_back(option.token);
    }
  }
  return result;
}

const std::string& Property::code_of(const Value& value) const {
  const auto token = to_text(value);
  for (const auto& option : options) {
    if (option.token == token || option.token.empty()) return option.code;
  }
  throw std::logic_error(name + " has no code for " + token);
}

Value Property::value_of(std::string_view code) const {
  const auto option = std::ranges::find(options, code, &Option::code);
  if (option == options.end()) return unknown_code(code);
  return type == Type::on_off ? Value{option->token == "ON"} : Value{option->token};
}

bool Property::knows_code(std::string_view code) const {
  return std::ranges::find(options, code, &Option::code) != options.end();
}

Property&& Property::read(std::string code) && {
  read_code = std::move(code);
  return std::move(*this);
}

Property&& Property::write(std::string code) && {
  write_code = std::move(code);
  return std::move(*this);
}

Property&& Property::read_write(const std::string& code) && {
  read_code = write_code = code;
  return std::move(*this);
}

Property&& Property::also(std::string token, std::string code) && {
  options.push_back({std::move(token), std::move(code)});
  return std::move(*this);
}

Property&& Property::range(std::int64_t lowest, std::int64_t highest) && {
  min = lowest;
  max = highest;
  return std::move(*this);
}

Property&& Property::in_steps_of(std::int64_t size) && {
  step = size;
  return std::move(*this);
}

Property&& Property::in_block(std::size_t place) && {
  field = place;
  return std::move(*this);
}

Property&& Property::polled(Poll poll_class) && {
  poll = poll_class;
  return std::move(*this);
}

Property&& Property::typed_as(std::string description, TextParser parser) && {
  format = std::move(description);
  parse = parser;
  return std::move(*this);
}

Property&& Property::noted(std::string text) && {
  note = std::move(text);
  return std::move(*this);
}

Property&& Property::on_command_line_only() && {
  command_line_only = true;
  return std::move(*this);
}

Property&& Property::drifting() && {
  drifts = true;
  return std::move(*this);
}

Property&& Property::also_in_standby() && {
  polled_in_standby = true;
  stale_in_standby = false;
  return std::move(*this);
}

Property&& Property::then_pausing(Duration pause) && {
  pause_after_write = pause;
  return std::move(*this);
}

Property on_off(std::string name, std::string on_code, std::string off_code) {
  auto property = usual_row(std::move(name), Type::on_off);
  property.options = {{"ON", std::move(on_code)}, {"OFF", std::move(off_code)}};
  return property;
}

Property level(std::string name) { return usual_row(std::move(name), Type::level); }

Property choice(std::string name, std::vector<Option> options) {
  auto property = usual_row(std::move(name), Type::choice);
  property.options = std::move(options);
  return property;
}

Property count(std::string name, std::string unit) {
  auto property = usual_row(std::move(name), Type::count);
  property.unit = std::move(unit);
  return property;
}

Property text(std::string name) { return usual_row(std::move(name), Type::text); }

Property action(std::string name, std::vector<Option> options) {
  auto property = usual_row(std::move(name), Type::action);
  property.options = std::move(options);
  return property;
}

const Property* find_property(const PropertyTable& table, std::string_view name) {
  return find_by(table, &Property::name, name);
}

const Property* find_by_read_code(const PropertyTable& table, std::string_view code) {
  return find_by(table, &Property::read_code, code);
}

const Property* find_by_write_code(const PropertyTable& table, std::string_view code) {
  return find_by(table, &Property::write_code, code);
}

std::string_view type_name(const Property& property) {
  if (!property.writable()) return "reading";
  switch (property.type) {
    case Type::on_off: return "switch";
    case Type::level:
    case Type::count: return "level";
    case Type::choice: return "choice";
    case Type::text: return "text";
    case Type::action: return "action";
  }
  return {};
}

std::string_view access_name(const Property& property) {
  if (!property.writable()) return "read";
  return property.readable() ? "read_write" : "write";
}

}  // namespace d2m
