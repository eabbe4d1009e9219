#include "bridge/mqtt/router.hpp"

#include <spdlog/spdlog.h>

#include "model/text.hpp"
#include "topics/requests.hpp"

namespace d2m {

namespace {

std::vector<std::string> names_answered_to(const DisplayState& display) {
  auto names = display.identity().groups;
  names.insert(names.end(), {display.id(), "all"});
  return names;
}

}  // namespace

void Router::add(const Target& target) {
  for (const auto& name : names_answered_to(*target.state)) targets_[name].emplace(target.state->id(), target);
}

void Router::remove(const DisplayState& display) {
  for (const auto& name : names_answered_to(display)) {
    targets_[name].erase(display.id());
    if (targets_[name].empty()) targets_.erase(name);
  }
}

void Router::route(const CommandTopic& topic, const Message& message, TimePoint now) const {
  if (!targets_.contains(topic.id)) {
    spdlog::debug("{} is for no display of this bridge", printable(message.topic));
    return;
  }
  if (message.payload.empty() && (message.retained || !topic.get)) return;
  if (message.retained) {
    spdlog::warn(
        "ignoring the retained command on {}; send commands without retain, and clear this one with an empty "
        "retained message",
        printable(message.topic));
    return;
  }

  Origin origin;
  if (topics_.may_respond_to(message.response_topic)) {
    origin.response_topic = message.response_topic;
    origin.correlation_data = message.correlation_data;
  } else if (!message.response_topic.empty()) {
    spdlog::warn("not answering on the response topic {}", printable(message.response_topic));
  }
  dispatch(topic, message.payload, std::move(origin), now);
}

std::size_t Router::dispatch(const CommandTopic& topic, std::string_view payload, Origin origin, TimePoint now) const {
  const auto targets = targets_.find(topic.id);
  if (targets == targets_.end()) return 0;
  auto parsed = parse_requests(topic, payload);
  origin.id = parsed.id;
  const auto shared_origin = std::make_shared<const Origin>(std::move(origin));

  for (const auto& [id, target] : targets->second) {
    const auto& [state, submit] = target;
    if (parsed.failure)
      state->finish({printable(topic.property.value_or("")), {}, shared_origin, parsed.failure, false, now});
    for (auto& request : parsed.requests) {
      request.through_group = state->id() != topic.id;
      auto checked = check_request(*state, request, shared_origin, now);
      if (auto* command = std::get_if<Command>(&checked)) {
        submit(std::move(*command));
      } else {
        state->finish(std::get<Result>(std::move(checked)));
      }
    }
  }
  return targets->second.size() * (parsed.failure ? 1 : parsed.requests.size());
}

}  // namespace d2m
