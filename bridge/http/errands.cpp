#include "bridge/http/errands.hpp"

#include "model/text.hpp"
#include "topics/payloads.hpp"
#include "topics/requests.hpp"

namespace d2m::http {
namespace {

/// Anything shorter is the event loop at its ordinary work.
constexpr Duration shortest_standstill = 1s;

struct Errand {
  Reply reply;
  std::vector<std::string> results;
  std::size_t expected = 0;  ///< zero while the site is still handing the commands out

  void answer_if_complete() const {
    if (results.size() == expected) answer(reply, {.body = "[" + join(results, ",") + "]\n"});
  }
};

}  // namespace

void run_errand(Site& site, const CommandTopic& topic, const Request& request, const Reply& reply) {
  if (site.overloaded())
    return answer(reply, plain_response(503, "commands arrive faster than the broker takes their results"));
  if (!site.has(topic.id))
    return answer(reply, plain_response(404, "this bridge has no display or group " + printable(topic.id)));

  const auto errand = std::make_shared<Errand>(Errand{reply});
  const auto collect = [errand](const DisplayState& display, const Result& result) {
    errand->results.push_back(result_payload(result, Booleans::on_off, display.id()));
    errand->answer_if_complete();
  };
  errand->expected = site.submit({topic.id,
                                  parse_requests(topic, request.body),
                                  topic.property.value_or(""),
                                  {.source = "http", .answer = collect},
                                  request.waited < shortest_standstill ? 0s : request.waited});
  errand->answer_if_complete();
}

}  // namespace d2m::http
