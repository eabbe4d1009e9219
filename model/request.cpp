#include "model/request.hpp"

#include <fmt/core.h>

#include "model/link.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using Offer = DisplayState::Offer;

Failure no_such_property(const DisplayState& display, const Request& request) {
  if (request.through_group) return {Error::unsupported, display.id() + " has no " + printable(request.property)};
  std::vector<std::string> names;
  for (const auto& slot : display.slots()) {
    if (slot.offered()) names.push_back(slot.property->name);
  }
  const auto near = nearest(request.property, names);
  return {Error::unknown_property,
          fmt::format("{} has no property \"{}\"; {}", display.id(), printable(request.property),
                      near ? "did you mean \"" + *near + "\"?" : "it has " + join(names))};
}

std::optional<Failure> objection(const DisplayState::Slot& slot, const Request& request) {
  const auto& property = *slot.property;
  if (slot.offer == Offer::excluded) {
    return Failure{Error::not_allowed, property.name + (property.command_line_only ? " works on the command line only"
                                                                                   : " is excluded for this display")};
  }
  if (!request.value) {
    if (property.readable() || is_kept_by_bridge(property)) return std::nullopt;
    return Failure{Error::unsupported, "this protocol cannot read " + property.name};
  }
  if (property.needs_allow && request.through_group) {
    return Failure{Error::not_allowed, property.name + " cannot be sent to a group"};
  }
  if (slot.offer == Offer::not_allowed) {
    return Failure{Error::not_allowed, fmt::format("{0} needs allow = [\"{0}\"] for this display", property.name)};
  }
  if (!property.writable()) return Failure{Error::read_only, property.name + " can only be read"};
  return std::nullopt;
}

}  // namespace

std::variant<Command, Result> check_request(const DisplayState& display, const Request& request,
                                            std::shared_ptr<const Origin> origin, TimePoint now) {
  const auto refuse = [&](Failure failure) {
    Result result{
        .property = printable(request.property), .origin = origin, .failure = std::move(failure), .received = now};
    if (request.value) result.value = printable(*request.value);
    return result;
  };
  const auto* slot = display.find(request.property);
  if (slot == nullptr) return refuse(no_such_property(display, request));
  if (auto failure = objection(*slot, request)) return refuse(std::move(*failure));

  const auto& property = slot->described();
  auto input = request.value ? parse_input(property, *request.value, display.identity().input_names) : Input{Verb::get};
  if (!input) {
    return refuse(
        {Error::invalid_value, fmt::format("\"{}\" is not a value for {}; it takes {}", printable(*request.value),
                                           property.name, accepted_input(property))});
  }
  return Command{slot->property, input->verb, std::move(input->value), std::move(origin), now};
}

}  // namespace d2m
