#include "bridge/http/feeds.hpp"

#include <fmt/core.h>

#include "bridge/http/views.hpp"
#include "bridge/version.hpp"
#include "model/text.hpp"

namespace d2m::http {
namespace {

/// Less than proxies wait.
constexpr Duration longest_hold = 20s;
constexpr Duration time_to_gather_changes = 50ms;
/// The lines wait while an answer is worded, so a fleet comes in several.
constexpr std::size_t displays_per_answer = 250;

}  // namespace

Feeds::Feeds(Board& board, Agenda& agenda, std::string bridge_name)
    : board_{board},
      agenda_{agenda},
      bridge_name_{std::move(bridge_name)},
      run_{std::to_string(agenda.unix_milliseconds())} {}

void Feeds::ask(const std::string& id, std::string_view cursor, const Reply& reply) {
  if (const auto found = board_.displays().find(id); found != board_.displays().end())
    board_.trace(*found->second.line);
  const auto parts = split(cursor, '-');
  const auto number = [&](std::size_t index) { return static_cast<Revision>(parse_integer(parts[index]).value_or(0)); };
  const bool valid = parts.size() == 3 && parts[0] == run_ && number(1) == board_.last_removal();
  const Question question{id, valid ? number(2) : 0, board_.last_removal(), agenda_.now() + longest_hold, reply};
  std::erase_if(open_, [](const Question& open) { return open.reply.expired(); });
  if (!settle(question)) open_.push_back(question);
  keep_house();
}

void Feeds::changed() {
  if (open_.empty() || std::exchange(settling_soon_, true)) return;
  agenda_.after(time_to_gather_changes, [this] {
    settling_soon_ = false;
    settle_all();
  });
}

bool Feeds::settle(const Question& question) {
  auto response = question.id.empty() ? fleet_news(question) : display_news(question);
  if (response) answer(question.reply, std::move(*response));
  return response.has_value();
}

std::optional<Response> Feeds::fleet_news(const Question& question) const {
  if (board_.fleet_revision() <= question.after && agenda_.now() < question.expires) return std::nullopt;
  auto displays = Json::array();
  auto next = board_.by_revision().upper_bound(question.after);
  for (; next != board_.by_revision().end() && displays.size() < displays_per_answer; ++next)
    displays.push_back(summary_of(board_, *next->second));
  const bool more = next != board_.by_revision().end();
  const auto reached = more ? next->first - 1 : board_.revision();
  Json news{{"cursor", cursor_at(reached)},
            {"reset", question.after == 0},
            {"more", more},
            {"bridge", bridge_name_},
            {"version", version},
            {"broker_enabled", board_.broker_enabled()},
            {"broker_connected", board_.broker_connected()},
            {"displays", std::move(displays)},
            {"events", events_of(board_, "", question.after, reached)}};
  if (const auto* bacnet = board_.bacnet()) news["bacnet"] = summary_of(*bacnet);
  return Response{.body = dump(news)};
}

std::optional<Response> Feeds::display_news(const Question& question) const {
  const auto found = board_.displays().find(question.id);
  if (found == board_.displays().end())
    return plain_response(404, "this bridge has no display " + printable(question.id));
  if (!has_news(board_, found->second, question.after) && agenda_.now() < question.expires) return std::nullopt;
  auto news = news_of(board_, found->second, question.after);
  news["cursor"] = cursor_at(board_.revision());
  news["reset"] = question.after == 0;
  return Response{.body = dump(news)};
}

std::string Feeds::cursor_at(Revision revision) const {
  return fmt::format("{}-{}-{}", run_, board_.last_removal(), revision);
}

void Feeds::settle_all() {
  std::erase_if(open_, [this](Question& question) {
    if (std::exchange(question.removal_seen, board_.last_removal()) != board_.last_removal()) question.after = 0;
    return question.reply.expired() || settle(question);
  });
}

void Feeds::keep_house() {
  if (std::exchange(housekeeping_soon_, true)) return;
  agenda_.after(1s, [this] {
    housekeeping_soon_ = false;
    settle_all();
    if (board_.end_idle_traces() || !open_.empty()) keep_house();
  });
}

}  // namespace d2m::http
