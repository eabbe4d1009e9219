#include "drivers/simulated_display.hpp"

#include <stdexcept>

namespace d2m {
namespace {

Value usual_value(const Property& property) {
  switch (property.type) {
    case Type::on_off: return property.switches_power;
    case Type::level: return (property.min + property.max) / 2;
    case Type::count: return number(0);
    case Type::choice: return property.options.front().token;
    default: return std::string{};
  }
}

}  // namespace

SimulatedDisplay::SimulatedDisplay(const PropertyTable& table, SimulatorOptions options)
    : table_{table}, options_{std::move(options)} {
  for (const auto& property : table) {
    if (property.type != Type::action) preset(property.name, usual_value(property));
  }
}

Bytes SimulatedDisplay::receive(ByteView request, TimePoint now) {
  return is_warming(now) ? answer_while_warming(request, now) : answer(request, now);
}

Bytes SimulatedDisplay::change_at_panel(const Property& property, Value new_value, TimePoint now) {
  store(property.name, std::move(new_value), now);
  return notify(property);
}

const Value& SimulatedDisplay::value(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw std::out_of_range("the simulated display has no " + std::string{name});
  return found->second;
}

int SimulatedDisplay::times_run(const std::string& action) const {
  const auto found = runs_.find(action);
  return found == runs_.end() ? 0 : found->second;
}

void SimulatedDisplay::preset(const std::string& name, Value value) {
  presets_[name] = value;
  values_[name] = std::move(value);
}

void SimulatedDisplay::store(const std::string& name, Value value, TimePoint now) {
  if (name == "power" && value == Value{true} && !is_on()) deaf_until_ = now + options_.warmup;
  if (options_.on_change && values_[name] != value) options_.on_change(name, to_text(value));
  values_[name] = std::move(value);
  changed(name, now);
}

bool SimulatedDisplay::apply_code(const Property& property, std::string_view code, TimePoint now) {
  if (!property.knows_code(code)) return false;
  if (property.type == Type::action) {
    if (options_.on_change) options_.on_change(property.name, to_text(property.value_of(code)));
    run(property, now);
  } else {
    store(property.name, property.value_of(code), now);
  }
  return true;
}

bool SimulatedDisplay::apply_level(const Property& property, std::optional<std::int64_t> level, TimePoint now) {
  if (!level || *level < property.min || *level > property.max || (*level - property.min) % property.step != 0)
    return false;
  store(property.name, *level, now);
  return true;
}

bool SimulatedDisplay::apply_written(std::string_view write_code, std::string_view code,
                                     std::optional<std::int64_t> level, TimePoint now) {
  for (const auto& property : table_) {
    if (property.write_code != write_code || lacks(property) || (!is_on() && !property.switches_power)) continue;
    if (property.type == Type::level ? apply_level(property, level, now) : apply_code(property, code, now)) return true;
  }
  return false;
}

void SimulatedDisplay::run(const Property& action, TimePoint now) {
  ++runs_[action.name];
  if (action.changes != Reach::everything) return;
  for (const auto& property : table_) {
    const bool setting = property.writable() && property.type != Type::action && !property.command_line_only;
    if (setting && !property.switches_power) store(property.name, presets_.at(property.name), now);
  }
}

}  // namespace d2m
