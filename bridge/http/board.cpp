#include "bridge/http/board.hpp"

namespace d2m::http {
namespace {

constexpr std::size_t results_per_display = 8;
constexpr std::size_t events_per_fleet = 2000;
constexpr std::size_t events_per_trace = 200;
constexpr std::size_t most_traces = 64;
constexpr Duration trace_outlasts_its_reader = 1min;

}  // namespace

void Board::line_removed(Line& line) {
  end_trace(line);
  lines_.erase(line.settings().port);
}

void Board::display_added(Display& display, Line& line) {
  displays_[display.state().id()] = {&display, &line};
  touch(display.state());
}

void Board::display_removed(const Display& display) {
  by_revision_.erase(displays_.extract(display.state().id()).mapped().revision);
  last_removal_ = fleet_revision_ = advance();
}

void Board::set_broker_connected(bool connected) {
  if (std::exchange(broker_connected_, connected) != connected) fleet_revision_ = advance();
}

void Board::show(const BacnetStatus& bacnet) {
  bacnet_ = &bacnet;
  fleet_revision_ = advance();
}

void Board::trace(Line& line) {
  if (!traces_.contains(&line) && traces_.size() == most_traces)
    end_trace(*std::ranges::min_element(traces_, {}, [](const auto& trace) { return trace.second.asked_for; })->first);
  auto& trace = traces_[&line];
  trace.asked_for = agenda_.now();
  line.set_tap([this, &events = trace.events](OnWire kind, ByteView bytes) {
    if (events.size() == events_per_trace) events.pop_front();
    events.push_back({advance(), agenda_.unix_milliseconds(), kind, Bytes{bytes}});
  });
}

bool Board::end_idle_traces() {
  for (auto next = traces_.begin(); next != traces_.end();) {
    const auto& [line, trace] = *next++;
    if (trace.asked_for + trace_outlasts_its_reader <= agenda_.now()) end_trace(*line);
  }
  return !traces_.empty();
}

const std::deque<Board::WireEvent>& Board::trace_of(const Line& line) const {
  static const std::deque<WireEvent> none;
  const auto found = traces_.find(&line);
  return found == traces_.end() ? none : found->second.events;
}

void Board::finished(const DisplayState& display, Result result) {
  handlers_.finished(result);
  auto& results = displays_.at(display.id()).results;
  if (results.size() == results_per_display) results.erase(results.begin());
  // A sender chooses how large its id and correlation data are.
  result.origin.reset();
  results.push_back({advance(), agenda_.unix_milliseconds(), std::move(result)});
}

void Board::target_changed(const DisplayState& display) {
  auto& entry = displays_.at(display.id());
  const auto target = target_of(entry);
  entry.on_target = target ? std::optional{!target->is_off()} : std::nullopt;
  touch(display);
}

void Board::happened(const Event& event) {
  if (events_.size() == events_per_fleet) events_.pop_front();
  events_.push_back({fleet_revision_ = advance(), event});
  if (const auto found = displays_.find(event.display); found != displays_.end()) found->second.last_event = revision_;
}

void Board::touch(const DisplayState& display) {
  // A display tells of its first values while it is being made.
  const auto found = displays_.find(display.id());
  if (found == displays_.end()) return;
  auto& entry = found->second;
  by_revision_.erase(entry.revision);
  entry.revision = fleet_revision_ = advance();
  by_revision_.emplace_hint(by_revision_.end(), entry.revision, &entry);
}

Revision Board::advance() {
  handlers_.changed();
  return ++revision_;
}

void Board::end_trace(Line& line) {
  line.set_tap({});
  traces_.erase(&line);
}

}  // namespace d2m::http
