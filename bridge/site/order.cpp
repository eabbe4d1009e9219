#include "bridge/site/order.hpp"

#include <fmt/core.h>

#include <set>

#include "model/text.hpp"

namespace d2m {
namespace {

std::set<std::string_view> names_known_to(std::span<const Fleet::Member> members) {
  std::set<const Protocol*> seen;
  std::set<std::string_view> names;
  for (const auto& member : members) {
    if (!seen.insert(member.display->settings().protocol.get()).second) continue;
    for (const auto& slot : member.display->state().slots()) names.insert(slot.property->name);
  }
  return names;
}

void submit_in_time(const Fleet::Member& member, Command command, const Order& order) {
  const auto sent = command.received - order.waited;
  if (order.waited > 0s) command.expires = sent + member.display->settings().command_timeout;
  if (order.expiry) command.expires = std::min(command.expires, sent + *order.expiry);
  if (command.expires > command.received) return member.line->submit(*member.display, std::move(command));
  const auto reason = fmt::format("the bridge or its connection stood still for {}s", order.waited / 1s);
  member.display->state().finish(result_of(command, {Error::expired, reason}));
}

}  // namespace

Unknown keep_one_unknown(std::vector<Request>& requests, std::span<const Fleet::Member> members) {
  if (requests.size() < 2) return {};
  constexpr std::size_t most_named = 5;
  const auto known = names_known_to(members);
  std::vector<std::string> unknown;
  std::vector<Request> kept;
  for (auto& request : requests) {
    const bool is_known = known.contains(request.property);
    if (!is_known) unknown.push_back(request.property);
    if (is_known || unknown.size() == 1) kept.push_back(std::move(request));
  }
  requests = std::move(kept);
  if (unknown.size() < 2) return {};

  std::vector<std::string> named;
  for (std::size_t i = 1; i < unknown.size() && i <= most_named; ++i) named.push_back(printable(unknown[i], 32));
  const auto unnamed = unknown.size() - 1 - named.size();
  return {unknown.front(),
          "; also unknown: " + join(named) + (unnamed > 0 ? fmt::format(" and {} more", unnamed) : std::string{})};
}

std::size_t hand_out(Order order, std::span<const Fleet::Member> members, const Gate& gate, TimePoint now) {
  auto& [requests, id, failure] = order.asked;
  order.origin.id = std::move(id);
  const auto origin = std::make_shared<const Origin>(std::move(order.origin));
  if (failure) {
    for (const auto& member : members)
      member.display->state().finish({printable(order.property), {}, origin, failure, false, now});
    return members.size();
  }

  const auto unknown = keep_one_unknown(requests, members);
  for (const auto& member : members) {
    auto& state = member.display->state();
    for (auto& request : requests) {
      request.through_group = state.id() != order.target;
      auto checked = check_request(state, request, origin, now);
      if (auto* refusal = std::get_if<Result>(&checked)) {
        if (request.property == unknown.first) refusal->failure->message += unknown.others;
        state.finish(std::move(*refusal));
      } else if (auto objection = gate(state, std::get<Command>(checked))) {
        state.finish(result_of(std::get<Command>(checked), std::move(*objection)));
      } else {
        submit_in_time(member, std::get<Command>(std::move(checked)), order);
      }
    }
  }
  return members.size() * requests.size();
}

}  // namespace d2m
