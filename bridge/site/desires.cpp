#include "bridge/site/desires.hpp"

#include "config/problem.hpp"
#include "config/values.hpp"
#include "model/text.hpp"
#include "model/wanted.hpp"

namespace d2m {
namespace {

UnixTime parse_end(std::string_view text) {
  if (const auto time = parse_stamp(text)) return *time;
  throw BadValue{in_quotes(text) + " is no time with an offset, such as 2026-12-21T19:00:00+01:00"};
}

/// Moves `until`, `restore_after` and `locked` into the demand, or fails the order.
void take_terms(Order& order, Demand& demand) {
  auto& asked = order.asked;
  std::erase_if(asked.requests, [&](const Request& request) {
    const auto& key = request.property;
    if (!is_one_of(key, {"until", "restore_after", "locked"})) return false;
    const auto text = request.value.value_or("null");
    if (text == "null") return true;
    try {
      if (key == "until") demand.until = parse_end(text);
      if (key == "restore_after") demand.restore_after = parse_positive_duration(text);
      if (key == "locked") demand.locked = parse_flag(text);
    } catch (const BadValue& bad) {
      order.property = key == "until" ? "until" : key == "locked" ? "locked" : "restore_after";
      asked.failure = {Error::invalid_value, key + ": " + bad.message};
    }
    return true;
  });
  if (asked.requests.empty() && !asked.failure) asked.failure = {Error::invalid_value, "the object names no property"};
}

}  // namespace

std::optional<Demand> read_desire(Order order, DesireAge age, std::span<const Fleet::Member> members, bool elsewhere,
                                  const Agenda& agenda) {
  Demand demand{Cause::desired, "desired:" + std::string{order.target}};
  take_terms(order, demand);
  order.origin.id = order.asked.id;
  const auto origin = std::make_shared<const Origin>(order.origin);
  const auto object = [&](const DisplayState& display, std::string_view key, const std::optional<std::string>& text,
                          const Failure& failure) {
    if (age == DesireAge::seen_before) return;
    display.finish({printable(key), text ? std::optional<Value>{printable(*text)} : std::nullopt, origin, failure,
                    false, agenda.now()});
  };
  const auto object_for_all = [&](std::string_view key, const Failure& failure) {
    for (const auto& member : members) object(member.display->state(), key, std::nullopt, failure);
  };
  if (order.asked.failure) {
    object_for_all(order.property, *order.asked.failure);
    return std::nullopt;
  }

  keep_one_unknown(order.asked.requests, members);
  for (auto& request : order.asked.requests) {
    bool suits_one = false;
    for (const auto& member : members) {
      const auto& display = member.display->state();
      request.through_group = display.id() != order.target;
      const auto checked = check_wanted(display, request);
      const auto* failure = std::get_if<Failure>(&checked);
      if (failure != nullptr) object(display, request.property, request.value, *failure);
      suits_one = suits_one || failure == nullptr;
    }
    // The rest of an emergency notice must not fail for what only another shard's displays have.
    if (!suits_one && !elsewhere) return std::nullopt;
    if (suits_one) demand.values[request.property] = *request.value;
  }
  if (demand.values.empty()) return std::nullopt;
  if (age == DesireAge::fresh && demand.until && *demand.until <= agenda.wall_time())
    object_for_all("until", {Error::expired, "this desired state had ended when it arrived"});
  return demand;
}

}  // namespace d2m
