#include "bridge/mqtt/commands.hpp"

#include <spdlog/spdlog.h>

#include "model/text.hpp"
#include "topics/payloads.hpp"
#include "topics/requests.hpp"

namespace d2m {
namespace {

constexpr std::string_view this_front_end = "mqtt";
/// A broker counts the expiry down in whole seconds, so 0 may mean almost one.
constexpr Duration shortest_expiry = 1s;

}  // namespace

void Commands::received(const CommandTopic& topic, const Message& message, Duration waited, bool marks_retained) {
  if (!site_.has(topic.id)) return spdlog::debug("{} is for no display of this bridge", printable(message.topic));
  const bool empty_set = message.payload.empty() && !topic.get;
  // This may be the clearing of a retained command.
  if (message.payload.empty() && (message.retained || (empty_set && !marks_retained))) return;
  if (message.retained) {
    if (!of_mistakes_.allows()) return;
    return spdlog::warn(
        "ignoring the retained command on {}; send commands without retain, and clear this one with an empty "
        "retained message",
        printable(message.topic));
  }

  Order order{topic.id, {}, topic.property.value_or(""), origin_of(message), waited};
  if (message.expiry) order.expiry = std::max(*message.expiry, shortest_expiry);
  // Not even an action takes it, since a clearing that has passed an MQTT 3.1.1 broker looks the same.
  order.asked = empty_set ? Requests{.failure = Failure{Error::invalid_value, "the payload is empty"}}
                          : parse_requests(topic, message.payload);
  site_.submit(std::move(order));
}

Origin Commands::origin_of(const Message& message) {
  Origin origin{.source = this_front_end};
  if (names_.topics.may_respond_to(message.response_topic)) {
    origin.answer = [this, topic = message.response_topic, correlation = message.correlation_data](
                        const DisplayState& display, const Result& result) {
      outbox_.answer({Parcel::Kind::response,
                      {topic, result_payload(result, names_.booleans, display.id()), false, {}, correlation}});
    };
  } else if (!message.response_topic.empty() && of_mistakes_.allows()) {
    spdlog::warn("not answering on the response topic {}", printable(message.response_topic));
  }
  return origin;
}

void Commands::finished(const DisplayState& display, const Result& result, bool connected) {
  // Other front ends go on without a broker, so their results would pile up, and their senders have them already.
  if (!connected && result.origin && result.origin->source != this_front_end) return;
  outbox_.answer({Parcel::Kind::result,
                  {names_.topics.of(display.id(), "result"), result_payload(result, names_.booleans)},
                  {display.id(), Leaf::value, result.property}});
}

}  // namespace d2m
