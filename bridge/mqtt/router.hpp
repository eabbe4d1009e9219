#pragma once

#include <functional>
#include <map>
#include <vector>

#include "model/display_state.hpp"
#include "topics/message.hpp"
#include "topics/names.hpp"

namespace d2m {

/// Turns incoming messages into commands for displays, or into the results that refuse them.
class Router {
 public:
  struct Target {
    const DisplayState* state;
    std::function<void(Command)> submit;
  };

  explicit Router(Topics topics) : topics_{std::move(topics)} {}

  /// The display then gets what is sent to its id, to its groups and to `all`.
  void add(const Target& target);
  void remove(const DisplayState& display);
  void route(const CommandTopic& topic, const Message& message, TimePoint now) const;
  /// Returns how many results there will be, which is none if the id is unknown.
  std::size_t dispatch(const CommandTopic& topic, std::string_view payload, Origin origin, TimePoint now) const;

 private:
  Topics topics_;
  std::map<std::string, std::map<std::string_view, Target>, std::less<>> targets_;  ///< by name, then by id
};

}  // namespace d2m
