#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "model/origin.hpp"
#include "model/property.hpp"
#include "model/time.hpp"

namespace d2m {

enum class Verb { get, set, toggle, up, down };

/// A checked wish about one property.
struct Command {
  const Property* property = nullptr;
  Verb verb = Verb::get;
  Value value;  ///< for `set`; for `up` and `down`, how far, if the sender said so
  std::shared_ptr<const Origin> origin;
  TimePoint received;
  TimePoint expires = never;  ///< its sender's own limit for its start, which nothing extends

  bool is_for_a_target() const { return origin && origin->is_a_target(); }
  bool is_relative() const { return verb != Verb::get && verb != Verb::set; }
  std::optional<std::int64_t> step_size() const {
    const auto* size = std::get_if<std::int64_t>(&value);
    return is_relative() && size != nullptr ? std::optional{*size} : std::nullopt;
  }
  bool sets_power(bool on) const { return verb == Verb::set && property->switches_power && value == Value{on}; }
};

enum class Error {
  invalid_value,
  unknown_property,
  read_only,
  not_allowed,
  unsupported,
  standby,
  refused,
  timeout,
  unreachable,
  expired,
  overloaded,
  overridden,
};

struct Failure {
  Error error;
  std::string message;
};

/// The one answer that every command gets.
struct Result {
  std::string property;
  std::optional<Value> value;
  std::shared_ptr<const Origin> origin;
  std::optional<Failure> failure;
  bool superseded = false;
  TimePoint received;

  std::string_view status() const { return failure ? "error" : superseded ? "superseded" : "ok"; }
};

std::string_view to_text(Error error);

/// An `ok` result that names what the command asked for.
Result result_of(const Command& command);
Result result_of(const Command& command, Failure failure);

}  // namespace d2m
