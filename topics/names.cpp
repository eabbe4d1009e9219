#include "topics/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t longest_response_topic = 512;
constexpr std::size_t most_response_levels = 32;

}  // namespace

std::string Topics::of(std::string_view id, std::string_view leaf) const {
  return fmt::format("{}/{}/{}", base, id, leaf);
}

std::string Topics::of(std::string_view id, std::string_view property, std::string_view leaf) const {
  return fmt::format("{}/{}/{}/{}", base, id, property, leaf);
}

std::vector<std::string_view> Topics::levels(std::string_view topic) const {
  if (!topic.starts_with(base) || !topic.substr(base.size()).starts_with('/')) return {};
  return split(topic.substr(base.size() + 1), '/');
}

std::vector<std::string> Topics::command_filters() const {
  return {of("+", "+", "set"), of("+", "+", "get"), of("+", "set")};
}

std::optional<CommandTopic> Topics::parse_command(std::string_view topic) const {
  const auto parts = levels(topic);
  if (parts.size() == 2 && parts[1] == "set") return CommandTopic{parts[0]};
  if (parts.size() == 3 && is_one_of(parts[2], {"set", "get"}))
    return CommandTopic{parts[0], parts[1], parts[2] == "get"};
  return std::nullopt;
}

bool Topics::may_respond_to(std::string_view topic) const {
  if (topic.empty() || topic.size() > longest_response_topic || printable(topic, longest_response_topic) != topic)
    return false;
  if (topic.starts_with('$') || topic.find_first_of("+#") != std::string_view::npos) return false;
  const auto parts = split(topic, '/');
  if (parts.size() > most_response_levels || is_one_of(parts.back(), {"config", "desired"})) return false;
  if (std::ranges::any_of(parts, [](auto level) { return is_one_of(level, {"set", "get"}); })) return false;
  const auto own = levels(topic);
  if (own.size() == 2 && is_one_of(own.back(), {"target", "event"})) return false;
  return own.empty() || !is_one_of(own.back(), {"state", "result", "availability", "info", "telemetry", "health"});
}

}  // namespace d2m
