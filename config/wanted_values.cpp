#include "config/wanted_values.hpp"

#include <fmt/core.h>

#include <tuple>

#include "config/library.hpp"
#include "config/model_file.hpp"
#include "config/values.hpp"
#include "model/input.hpp"
#include "model/link.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// Displays that take the same values, so that a fleet costs no more than its few kinds.
struct AlikeDisplays {
  const DisplaySettings* first = nullptr;
  std::size_t count = 0;

  void add(const AlikeDisplays& more) {
    if (first == nullptr) first = more.first;
    count += more.count;
  }
  std::string names() const { return first->id + (count > 1 ? fmt::format(" and {} more", count - 1) : ""); }
};

std::map<std::string, std::vector<AlikeDisplays>> users_by_schedule(const std::vector<LineSettings>& lines) {
  using Likeness = std::tuple<const std::string&, const Protocol*, const InputNames&, const std::vector<std::string>&>;
  std::map<Likeness, std::size_t> places;
  std::map<std::string, std::vector<AlikeDisplays>> users;
  for (const auto& line : lines) {
    for (const auto& display : line.displays) {
      for (const auto& name : display.schedules) {
        auto& kinds = users[name];
        const auto [place, is_new] =
            places.try_emplace({name, display.protocol.get(), display.input_names, display.exclude}, kinds.size());
        if (is_new) kinds.emplace_back();
        kinds[place->second].add({&display, 1});
      }
    }
  }
  return users;
}

/// Why no value at all can be a target for the property.
std::optional<std::string> unfit_as_target(const Property& property) {
  if (property.type == Type::action) return " is an action, and a schedule holds only values that last";
  if (!property.writable()) return " can only be read";
  if (property.command_line_only) return " works on the command line only";
  if (property.drifts) return " moves on by itself, so a schedule cannot hold it";
  return std::nullopt;
}

std::string lasting_values(const Property& property, const DisplaySettings& display) {
  if (property.type == Type::on_off) return "ON or OFF";
  if (property.type == Type::level) {
    return fmt::format("a number from {} to {}{}", property.min, property.max,
                       property.step == 1 ? "" : fmt::format(" in steps of {}", property.step));
  }
  auto accepted = accepted_input(property);
  if (!property.takes_input_names) return accepted;
  for (const auto& [token, name] : display.input_names) accepted += ", " + in_quotes(name);
  return accepted;
}

/// For a name that none of the schedule's displays has. Throws BadValue unless some other display could hold it.
void check_foreign_name(const std::string& name, const std::vector<LineSettings>& lines) {
  std::optional<std::string> unfit;
  std::vector<std::string> candidates;
  std::set<const Protocol*> seen;
  const auto holds = [&](const Protocol& protocol) {
    if (!seen.insert(&protocol).second) return false;
    for (const auto& property : protocol.properties) {
      const auto objection = unfit_as_target(property);
      if (property.name == name && !objection) return true;
      if (property.name == name) unfit = objection;
      if (!objection && !lists(candidates, property.name)) candidates.push_back(property.name);
    }
    return false;
  };
  for (const auto* kept :
       {&power_status_property(), &link_property(), &problem_property(), &problem_cause_property()}) {
    if (kept->name == name) throw BadValue{name + " can only be read"};
  }
  for (const auto& line : lines) {
    if (std::ranges::any_of(line.displays, [&](const auto& display) { return holds(*display.protocol); })) return;
  }
  if (std::ranges::any_of(shipped_protocol_names(), [&](const auto& each) { return holds(*shipped_protocol(each)); }))
    return;
  if (unfit) throw BadValue{name + *unfit};
  const auto near = nearest(name, candidates);
  throw BadValue{"there is no property " + in_quotes(name) +
                 (near ? "; did you mean \"" + *near + "\"?" : "; `display2mqtt protocols NAME` lists them")};
}

/// Throws BadValue for a mistake. Returns the displays that merely lack the property.
AlikeDisplays check_value(const WantedValue& wanted, const std::vector<AlikeDisplays>& users,
                          const std::vector<LineSettings>& lines) {
  AlikeDisplays lacking;
  AlikeDisplays refusing;
  std::string accepted;
  std::optional<std::string> unfit;
  bool held = false;
  for (const auto& kind : users) {
    const auto& display = *kind.first;
    const auto* property = find_property(display.protocol->properties, wanted.property);
    const auto objection = property != nullptr ? unfit_as_target(*property) : std::nullopt;
    if (objection) unfit = objection;
    held |= property != nullptr && !objection;
    if (property == nullptr || objection || lists(display.exclude, wanted.property) ||
        lists(display.protocol->removed, wanted.property)) {
      lacking.add(kind);
      continue;
    }
    const auto input = parse_input(*property, wanted.text, display.input_names);
    if (input && input->verb == Verb::set) continue;
    if (refusing.count == 0) accepted = lasting_values(*property, display);
    if (input) throw BadValue{in_quotes(wanted.text) + " is a change, not a value that lasts; write " + accepted};
    refusing.add(kind);
  }
  if (refusing.count > 0) {
    throw BadValue{fmt::format("{} is not a value for {} of {}; it takes {}", in_quotes(wanted.text), wanted.property,
                               refusing.names(), accepted)};
  }
  if (!held && unfit) throw BadValue{wanted.property + *unfit};
  if (!held) check_foreign_name(wanted.property, lines);
  return lacking;
}

}  // namespace

void check_wanted_values(const std::vector<WantedValue>& wanted, const std::vector<LineSettings>& lines,
                         Problems& problems) {
  auto users = users_by_schedule(lines);
  for (const auto& value : wanted) {
    auto problem = value.place;
    try {
      const auto lacking = check_value(value, users[value.schedule], lines);
      if (lacking.count == 0) continue;
      problem.message = fmt::format("{} cannot set {}, so it is left out there", lacking.names(), value.property);
      problem.warning = true;
    } catch (const BadValue& bad) {
      problem.message = bad.message;
    }
    problems.push_back(std::move(problem));
  }
}

}  // namespace d2m
