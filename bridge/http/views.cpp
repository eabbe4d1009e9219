#include "bridge/http/views.hpp"

#include "model/labels.hpp"
#include "model/text.hpp"
#include "topics/model_json.hpp"
#include "topics/targets.hpp"

namespace d2m::http {
namespace {

/// For each property, its own label and those of its options.
Json labels_of(const DisplayState& display) {
  auto labels = Json::object();
  for (const auto& slot : display.slots()) {
    if (!slot.offered()) continue;
    auto& row = labels[slot.property->name] = {{"label", label(slot.property->name)}, {"options", Json::object()}};
    if (slot.property->type == Type::on_off) continue;
    for (const auto& token : slot.described().tokens())
      row["options"][token] = option_label(*slot.property, token, display.identity().input_names);
  }
  return labels;
}

Json wire_event(const Board::WireEvent& event, const Protocol& protocol) {
  constexpr std::array kinds{"sent", "received", "skipped", "unanswered", "port", "understood"};
  const bool in_words = event.kind >= OnWire::port;
  const auto meaning = in_words || event.kind == OnWire::skipped ? event.bytes : protocol.describe(event.bytes);
  return {{"time", event.unix_milliseconds},
          {"kind", kinds.at(static_cast<std::size_t>(event.kind))},
          {"hex", in_words ? "" : to_hex(event.bytes)},
          {"text", printable(meaning, 256)}};
}

}  // namespace

Json summary_of(const Board& board, const Board::Entry& entry) {
  const auto& display = entry.display->state();
  const auto& identity = display.identity();
  Json row{{"id", identity.id},
           {"name", identity.name},
           {"area", identity.area},
           {"groups", identity.groups},
           {"protocol", identity.protocol},
           {"port", entry.line->settings().port},
           {"online", display.online() ? Json(*display.online()) : Json{}}};
  for (const auto* name : {"power_status", "signal", "temperature", "problem_cause", "link"}) {
    if (const auto value = present_value(display, name)) row[name] = to_json(*value, Booleans::on_off);
  }
  if (const auto input = present_value(display, "input"))
    row["input"] = option_label(*display.find("input")->property, to_text(*input), identity.input_names);
  for (const auto* name : {"model", "serial_number", "next_edge"}) {
    if (const auto value = display.value(name)) row[name] = to_text(*value);
  }
  if (const auto target = board.target_of(entry)) row["target"] = target_json(*target, Booleans::on_off);
  return row;
}

Json summary_of(const BacnetStatus& bacnet) {
  std::multimap<std::int64_t, Json, std::greater<>> by_time;
  for (const auto& [host, client] : bacnet.clients) {
    Json row{{"address", dotted(host)},
             {"requests", client.requests},
             {"errors", client.errors},
             {"last_seen", client.last_seen}};
    if (!client.last_error.empty()) row["last_error"] = client.last_error;
    by_time.emplace(client.last_seen, std::move(row));
  }
  Json summary{{"listen", to_text(bacnet.listen)},
               {"device_instance", bacnet.device_instance},
               {"subscriptions", bacnet.subscriptions},
               {"errors", bacnet.errors},
               {"clients", Json::array()}};
  for (auto& [time, row] : by_time) summary["clients"].push_back(std::move(row));
  if (bacnet.registered) summary["bbmd_registered"] = *bacnet.registered;
  return summary;
}

Json events_of(const Board& board, const std::string& id, Revision after, Revision up_to) {
  constexpr std::size_t most_at_once = 100;
  auto events = Json::array();
  const auto& all = board.events();
  for (auto past = all.rbegin(); past != all.rend() && past->revision > after && events.size() < most_at_once; ++past) {
    if (past->revision > up_to || (!id.empty() && past->event.display != id)) continue;
    events.emplace_back(event_json(past->event, board.zone(), Booleans::on_off))["display"] = past->event.display;
  }
  std::reverse(events.begin(), events.end());
  return events;
}

Json news_of(const Board& board, const Board::Entry& entry, Revision after) {
  const auto& display = entry.display->state();
  const auto& line = entry.line->settings();
  Json news{{"port_fault", entry.line->fault()}, {"results", Json::array()}, {"wire", Json::array()}};
  if (entry.revision > after) {
    auto& summary = news["summary"] = summary_of(board, entry);
    if (!line.tcp) summary["baud"] = line.baud;
    if (!line.protocol->addressing.none) summary["address"] = entry.display->settings().address;
    news["properties"] = properties_json(display, Booleans::on_off);
    news["labels"] = labels_of(display);
    news["state"] = snapshot_json(display, Booleans::on_off);
  }
  news["events"] = events_of(board, display.id(), after, board.revision());
  for (const auto& [revision, time, result] : entry.results) {
    if (revision > after) news["results"].emplace_back(result_json(result, Booleans::on_off))["time"] = time;
  }
  for (const auto& event : board.trace_of(*entry.line)) {
    if (event.revision > after) news["wire"].push_back(wire_event(event, *line.protocol));
  }
  return news;
}

bool has_news(const Board& board, const Board::Entry& entry, Revision after) {
  const auto ends_later = [after](const auto& log) { return !log.empty() && log.back().revision > after; };
  return std::max(entry.revision, entry.last_event) > after || ends_later(entry.results) ||
         ends_later(board.trace_of(*entry.line));
}

}  // namespace d2m::http
