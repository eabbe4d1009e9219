#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/display_state.hpp"

namespace d2m {

/// A user's wish about one property, as it was written.
struct Request {
  std::string property;
  std::optional<std::string> value;  ///< absent: read it
  bool through_group = false;
};

/// What one message asks for, or why it cannot be read at all.
struct Requests {
  std::vector<Request> requests;
  std::string id;  ///< as JSON; empty if it has none
  std::optional<Failure> failure;
};

/// The command for a request, or the result that refuses it.
std::variant<Command, Result> check_request(const DisplayState& display, const Request& request,
                                            std::shared_ptr<const Origin> origin, TimePoint now);

}  // namespace d2m
