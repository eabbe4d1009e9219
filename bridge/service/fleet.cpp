#include "bridge/service/fleet.hpp"

#include <spdlog/spdlog.h>

#include "bridge/http/server.hpp"
#include "bridge/io/file_limit.hpp"

namespace d2m {
namespace {

/// For the broker, name look-ups, Wake-on-LAN and the configuration's files.
constexpr std::size_t spare_files = 32;

bool same_cable(const LineSettings& a, const LineSettings& b) {
  // A protocol from a file brings its framing along.
  const bool same_framing =
      a.protocol->name == b.protocol->name && (!a.protocol->from_templates || a.protocol->source == b.protocol->source);
  return same_framing && (a.tcp || a.baud == b.baud);
}

/// A file that is read again gives another object, which counts as the same if the text is.
bool same_display(const DisplaySettings& running, DisplaySettings wanted) {
  if (running.protocol->name != wanted.protocol->name || running.protocol->source != wanted.protocol->source)
    return false;
  wanted.protocol = running.protocol;
  return running == wanted;
}

void warn_if_files_are_short(const Settings& settings) {
  const auto lines = settings.lines.size();
  const auto needed = lines + spare_files + (settings.http ? http::most_connections : 0);
  if (const auto limit = raise_file_limit(); limit < needed) {
    spdlog::error(
        "{} lines need {} open files, but the limit is {}, so some will stay offline; raise it with ulimit -n, or "
        "LimitNOFILE under systemd",
        lines, needed, limit);
  }
}

}  // namespace

void Fleet::apply(Settings settings) {
  warn_if_files_are_short(settings);
  stagger_.interval = settings.power_stagger;
  hub_.begin_change();
  retire_what_changed(settings.lines);

  std::size_t added = 0;
  for (auto& wanted : settings.lines) {
    auto displays = std::exchange(wanted.displays, {});
    const auto [place, is_new] = lines_.try_emplace(wanted.port, loop_, wanted);
    auto& live = place->second;
    if (is_new) audience_.add(live.line());
    live.line().set_chain(wanted.chain);
    for (auto& display : displays) {
      if (hub_.has_display(display.id)) continue;
      auto& started = live.line().add(std::move(display), surroundings_);
      audience_.add(started, live.line(),
                    [&live, &started](Command command) { live.submit(started, std::move(command)); });
      ++added;
    }
    live.advance_soon();
  }
  hub_.end_change(std::move(settings.other_shards));
  spdlog::info("lines: {}; displays that are new or changed: {}", lines_.size(), added);
}

void Fleet::retire_what_changed(const std::vector<LineSettings>& wanted) {
  std::map<std::string_view, const LineSettings*> by_port;
  for (const auto& line : wanted) by_port[line.port] = &line;

  for (auto place = lines_.begin(); place != lines_.end();) {
    auto& line = place->second.line();
    const auto* next = by_port.contains(place->first) ? by_port.at(place->first) : nullptr;
    const bool cable_stays = next != nullptr && same_cable(line.settings(), *next);
    // A driver that may answer to any address has been told whether it is alone.
    const bool all_change = !cable_stays || (line.settings().chain != next->chain && next->protocol->addressing.lone);
    const auto retired = [&](const Display& display) {
      if (all_change) return true;
      const auto found = std::ranges::find(next->displays, display.settings().id, &DisplaySettings::id);
      return found == next->displays.end() || !same_display(display.settings(), *found);
    };
    line.remove_if(
        retired, [this](const Display& display) { audience_.remove(display); }, EventLoop::now());
    if (!cable_stays) audience_.remove(line);
    place = cable_stays ? std::next(place) : lines_.erase(place);
  }
}

void Fleet::stop_taking_commands() {
  for (auto& [port, live] : lines_) {
    for (auto& display : live.line().displays()) display.stop("the bridge is shutting down");
  }
}

bool Fleet::commands_under_way() {
  for (auto& [port, live] : lines_) {
    for (const auto& display : live.line().displays()) {
      if (display.unfinished_commands() > 0) return true;
    }
  }
  return false;
}

void Fleet::shut_down() {
  for (auto& [port, live] : lines_) live.line().shut_down();
}

}  // namespace d2m
