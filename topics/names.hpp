#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace d2m {

/// What a command topic names.
struct CommandTopic {
  std::string_view id;
  std::optional<std::string_view> property;  ///< absent: the payload is a JSON object of properties
  bool get = false;
};

/// The names of one bridge's topics.
struct Topics {
  std::string base;
  std::string bridge_name;

  /// `<base>/<id>/<leaf>`
  std::string of(std::string_view id, std::string_view leaf) const;
  /// `<base>/<id>/<property>/<leaf>`
  std::string of(std::string_view id, std::string_view property, std::string_view leaf) const;
  std::string of_bridge(std::string_view leaf) const { return of("bridge", bridge_name, leaf); }
  /// What stands in the bridge's own topics where a display's have its id.
  std::string bridge() const { return "bridge/" + bridge_name; }

  /// The levels after the base; none for a topic outside it.
  std::vector<std::string_view> levels(std::string_view topic) const;
  std::vector<std::string> command_filters() const;
  std::optional<CommandTopic> parse_command(std::string_view topic) const;

  /// Whoever sends a command chooses its response topic, so that must not be one where a message commands anything or
  /// passes for state, nor one that makes a broker drop the connection.
  bool may_respond_to(std::string_view topic) const;
};

}  // namespace d2m
