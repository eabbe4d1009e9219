#include "bridge/http/errands.hpp"

#include "model/text.hpp"
#include "topics/payloads.hpp"

namespace d2m::http {

void Errands::run(const CommandTopic& topic, std::string_view payload, const Reply& reply) {
  if (hub_.overloaded())
    return answer(reply, plain_response(503, "commands arrive faster than the broker takes their results"));
  const auto ticket = ++last_ticket_;
  auto& errand = open_[ticket] = {reply};
  errand.expected = hub_.command(topic, payload, ticket);
  if (errand.expected > 0) return answer_if_complete(ticket);
  open_.erase(ticket);
  answer(reply, plain_response(404, "this bridge has no display or group " + printable(topic.id)));
}

void Errands::finished(const DisplayState& display, const Result& result) {
  const auto found = open_.find(result.origin ? result.origin->ticket : 0);
  if (found == open_.end()) return;
  found->second.results.push_back(result_payload(result, Booleans::on_off, display.id()));
  answer_if_complete(found->first);
}

void Errands::answer_if_complete(std::uint64_t ticket) {
  const auto& errand = open_.at(ticket);
  if (errand.results.size() != errand.expected) return;
  answer(errand.reply, {.body = "[" + join(errand.results, ",") + "]\n"});
  open_.erase(ticket);
}

}  // namespace d2m::http
