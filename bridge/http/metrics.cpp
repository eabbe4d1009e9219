#include "bridge/http/metrics.hpp"

#include <fmt/core.h>

#include <cmath>

#include "bridge/version.hpp"
#include "model/text.hpp"

namespace d2m::http {
namespace {

constexpr std::size_t subjects_per_piece = 100;

using Labels = std::vector<std::pair<std::string_view, std::string>>;

struct Sample {
  double value;
  Labels labels;
};
using Samples = std::vector<Sample>;

template <typename Subject>
struct Family {
  std::string_view name;
  std::string_view help;
  std::function<Samples(const Subject&)> samples;
};

std::string heading(std::string_view name, std::string_view help) {
  const auto* type = name.ends_with("_total") ? "counter" : name.ends_with("duration_seconds") ? "histogram" : "gauge";
  return fmt::format("# HELP display2mqtt_{0} {1}\n# TYPE display2mqtt_{0} {2}\n", name, help, type);
}

template <typename Number>
std::string series(std::string_view name, Number value, const Labels& labels = {}) {
  auto text = fmt::format("display2mqtt_{}", name);
  for (const auto& [key, content] : labels) {
    text += fmt::format("{}{}=\"", &key == &labels.front().first ? '{' : ',', key);
    for (const char c : printable(content, 512)) text.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    text += '"';
  }
  return text + fmt::format("{} {}\n", labels.empty() ? "" : "}", value);
}

std::string lone(std::string_view name, std::string_view help, std::uint64_t value) {
  return heading(name, help) + series(name, value);
}

std::string of_bacnet(const BacnetStatus& bacnet) {
  auto text = lone("bacnet_requests_total", "BACnet requests that were answered.", bacnet.requests) +
              lone("bacnet_errors_total", "Those answered with an Error, Reject or Abort.", bacnet.errors) +
              lone("bacnet_dropped_total", "Datagrams that were malformed.", bacnet.dropped) +
              lone("bacnet_clients", "Addresses that have sent requests, of which the latest are kept.",
                   bacnet.clients.size()) +
              lone("bacnet_subscriptions", "Subscriptions to changes of value.", bacnet.subscriptions);
  if (bacnet.registered)
    text += lone("bacnet_bbmd_registered", "1 if the BBMD has registered the bridge.", *bacnet.registered ? 1 : 0);
  return text;
}

template <typename Number>
Samples only(Number value) {
  return {{static_cast<double>(value)}};
}

std::optional<double> amount_of(const DisplayState& display, std::string_view name) {
  const auto value = present_value(display, name);
  if (!value || std::holds_alternative<std::string>(*value)) return std::nullopt;
  if (const auto* count = std::get_if<double>(&*value)) return *count;
  return std::holds_alternative<bool>(*value) ? std::get<bool>(*value) : std::get<std::int64_t>(*value);
}

std::function<Samples(const Board::Entry&)> amount(std::string_view name, double factor = 1) {
  return [=](const Board::Entry& entry) {
    const auto value = amount_of(entry.display->state(), name);
    // Thousandths are the finest that anything is counted in.
    return value ? only(std::round(*value * 1000) * factor / 1000) : Samples{};
  };
}

/// One series, whose label is the present token.
std::function<Samples(const Board::Entry&)> token(std::string_view name, std::string_view key) {
  return [=](const Board::Entry& entry) {
    const auto value = present_value(entry.display->state(), name);
    return value ? Samples{{1, {{key, to_text(*value)}}}} : Samples{};
  };
}

Samples identity_of(const Board::Entry& entry) {
  const auto& display = entry.display->state();
  const auto& identity = display.identity();
  Labels labels{{"name", identity.name},
                {"area", identity.area},
                {"protocol", identity.protocol},
                {"port", entry.line->settings().port}};
  for (const auto* name : {"model", "serial_number", "firmware"})
    labels.emplace_back(name, to_text(display.value(name).value_or("")));
  return {{1, std::move(labels)}};
}

Samples levels_of(const Board::Entry& entry) {
  const auto& display = entry.display->state();
  Samples samples;
  for (const auto* name : {"volume", "brightness", "backlight"}) {
    const auto level = amount_of(display, name);
    if (!level) continue;
    const auto& range = display.find(name)->described();
    const auto span = std::max<std::int64_t>(range.max - range.min, 1);
    samples.push_back({(*level - static_cast<double>(range.min)) / static_cast<double>(span), {{"property", name}}});
  }
  return samples;
}

const std::vector<Family<Board::Entry>>& display_families() {
  static const std::vector<Family<Board::Entry>> all{
      {"display_info", "What is configured for the display, and what it says that it is.", identity_of},
      {"display_up", "1 if the display is available, which it is in standby too.",
       [](const Board::Entry& entry) { return only(entry.display->state().online() == true); }},
      {"display_link_info", "Why the display is or is not answering.", token("link", "link")},
      {"display_problem", "1 if the display needs attention.", amount("problem")},
      {"display_problem_info", "The gravest thing that is wrong with the display.", token("problem_cause", "cause")},
      {"display_power_on", "1 if the display is on, 0 in standby.", amount("power")},
      {"display_input_info", "The selected input.", token("input", "input")},
      {"display_signal_present", "1 if the selected input has a signal.",
       [](const Board::Entry& entry) {
         const auto signal = present_value(entry.display->state(), "signal");
         return signal ? only(signal == Value{"ok"}) : Samples{};
       }},
      {"display_muted", "1 if the sound is muted.", amount("mute")},
      {"display_level_ratio", "A level within its range, from 0 to 1.", levels_of},
      {"display_temperature_celsius", "The temperature inside the display.", amount("temperature")},
      {"display_operating_seconds_total", "The display's own count of its time switched on.",
       amount("operating_hours", 3600)},
      {"display_lamp_seconds_total", "The age of the oldest lamp.", amount("lamp_hours", 3600)},
      {"display_on_seconds_total", "The bridge's count of the time switched on.", amount("on_hours", 3600)},
      {"display_estimated_energy_joules_total", "An estimate from the time switched on and the configured watts.",
       amount("estimated_energy", 3.6e6)},
      {"display_on_target", "1 if the display is as its schedule or desired state says.",
       [](const Board::Entry& entry) { return entry.on_target ? only(*entry.on_target) : Samples{}; }},
      {"display_pending_commands", "Commands without a result yet.",
       [](const Board::Entry& entry) { return only(entry.display->unfinished_commands()); }},
  };
  return all;
}

const std::vector<Family<const Line*>>& line_families() {
  static const std::vector<Family<const Line*>> all{
      {"line_exchanges_total", "Requests sent.", [](const Line* line) { return only(line->counters().exchanges); }},
      {"line_timeouts_total", "Requests that went unanswered.",
       [](const Line* line) { return only(line->counters().timeouts); }},
      {"line_bad_frames_total", "Runs of bytes that were no frame.",
       [](const Line* line) { return only(line->counters().bad_frames); }},
      {"line_busy_seconds_total", "Time with a request outstanding.",
       [](const Line* line) { return only(std::chrono::duration<double>{line->counters().busy}.count()); }},
  };
  return all;
}

/// Walks through families, and within each through subjects, which may come and go between two pieces.
template <typename Subject>
struct Walk {
  const std::vector<Family<Subject>>& families;
  const std::map<std::string, Subject>& subjects;
  std::string_view key;
  std::size_t family = 0;
  std::string last;

  bool over() const { return family == families.size(); }

  std::string next_piece() {
    const auto& [name, help, samples_of] = families.at(family);
    auto text = last.empty() ? heading(name, help) : "";
    auto subject = subjects.upper_bound(last);
    for (std::size_t i = 0; i < subjects_per_piece && subject != subjects.end(); ++i, ++subject) {
      last = subject->first;
      for (auto& [value, labels] : samples_of(subject->second)) {
        labels.emplace(labels.begin(), key, last);
        text += series(name, value, labels);
      }
    }
    if (subject != subjects.end()) return text;
    ++family;
    last.clear();
    return text;
  }
};

}  // namespace

Metrics::Metrics(const Board& board, const Agenda& agenda, std::string bridge_name)
    : board_{board}, agenda_{agenda}, bridge_name_{std::move(bridge_name)}, by_outcome_{{"ok", 0}, {"superseded", 0}} {
  // A counter that appears with its first event would hide that event from rate().
  for (int error = 0; error <= static_cast<int>(Error::overridden); ++error) by_outcome_[to_text(Error{error})] = 0;
}

void Metrics::finished(const Result& result) {
  ++by_outcome_[result.failure ? to_text(result.failure->error) : result.status()];
  if (result.status() != "ok") return;
  const auto seconds = std::chrono::duration<double>{agenda_.now() - result.received}.count();
  seconds_in_all_ += seconds;
  for (std::size_t i = 0; i < at_most_.size(); ++i) at_most_.at(i) += seconds <= bucket_seconds.at(i) ? 1 : 0;
}

Response Metrics::scrape() const {
  Walk<Board::Entry> displays{display_families(), board_.displays(), "display"};
  Walk<const Line*> lines{line_families(), board_.lines(), "port"};
  return {.type = "text/plain; version=0.0.4; charset=utf-8",
          .next_piece = [displays, lines, first = of_bridge()]() mutable {
            auto piece = std::exchange(first, {});
            while (piece.empty() && !lines.over()) piece = displays.over() ? lines.next_piece() : displays.next_piece();
            return piece;
          }};
}

std::string Metrics::of_bridge() const {
  auto text = heading("bridge_info", "The bridge's name and version.") +
              series("bridge_info", 1, {{"bridge", bridge_name_}, {"version", std::string{version}}}) +
              heading("start_time_seconds", "When the bridge started, in Unix time.") +
              series("start_time_seconds", started_);
  if (board_.broker_enabled())
    text += lone("broker_connected", "1 if the bridge has its broker.", board_.broker_connected() ? 1 : 0);
  if (const auto* bacnet = board_.bacnet()) text += of_bacnet(*bacnet);
  text += heading("commands_total", "Results of commands: ok, superseded, or an error code.");
  for (const auto& [outcome, total] : by_outcome_)
    text += series("commands_total", total, {{"outcome", std::string{outcome}}});

  text += heading("command_duration_seconds", "From the arrival of a command to its ok.");
  for (std::size_t i = 0; i < at_most_.size(); ++i)
    text +=
        series("command_duration_seconds_bucket", at_most_.at(i), {{"le", fmt::format("{:g}", bucket_seconds.at(i))}});
  return text + series("command_duration_seconds_bucket", by_outcome_.at("ok"), {{"le", "+Inf"}}) +
         series("command_duration_seconds_sum", seconds_in_all_) +
         series("command_duration_seconds_count", by_outcome_.at("ok"));
}

}  // namespace d2m::http
