#pragma once

#include "tests/bridge/sites.hpp"
#include "tests/support/log.hpp"

namespace d2m::test {

inline constexpr Terms mqtt_3{.v5 = false, .qos = 2, .receive_maximum = 20, .keepalive = 1000h};

/// `d`, then `d2`, `d3` and so on.
inline std::string panoramics(int count, std::string_view more = {}) {
  std::string text;
  for (int i = 1; i <= count; ++i)
    text +=
        display_table(i == 1 ? "d" : fmt::format("d{}", i), "panoramic", fmt::format("tcp://192.0.2.1:{}", i), more);
  return text;
}

inline std::function<Reaction(const Message&)> on_topics_with(const std::string& part, Reaction reaction) {
  return [=](const Message& message) { return message.topic.find(part) != std::string::npos ? reaction : Reaction{}; };
}

inline Texts topics_with(const VirtualSite& site, std::string_view part) {
  Texts topics;
  for (const auto& [topic, payload] : site.retained_messages) {
    if (topic.find(part) != std::string::npos) topics.push_back(topic);
  }
  return topics;
}

}  // namespace d2m::test
