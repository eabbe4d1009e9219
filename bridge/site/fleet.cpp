#include "bridge/site/fleet.hpp"

#include <spdlog/spdlog.h>

#include "config/port.hpp"

namespace d2m {
namespace {

/// The name of a port holds its server's mode, so that is the same in both.
bool same_cable(const Line& running, const LineSettings& b) {
  const auto& a = running.settings();
  // A protocol from a file brings its framing along.
  const bool same_framing =
      a.protocol->name == b.protocol->name && (!a.protocol->from_templates || a.protocol->source == b.protocol->source);
  const bool same_pin = !b.protocol->has_secured_mode || running.displays().empty() || b.displays.empty() ||
                        running.displays().front().settings().password == b.displays.front().password;
  return same_framing && same_pin && (!sets_serial_port(a) || (a.baud == b.baud && a.format == b.format));
}

/// A file that is read again gives another object, which counts as the same if the text is.
bool same_display(const DisplaySettings& running, DisplaySettings wanted) {
  if (running.protocol->name != wanted.protocol->name || running.protocol->source != wanted.protocol->source)
    return false;
  wanted.protocol = running.protocol;
  return running == wanted;
}

}  // namespace

void Fleet::apply(std::vector<LineSettings> wanted, TimePoint now) {
  retire_what_changed(wanted, now);

  std::size_t added = 0;
  for (auto& settings : wanted) {
    auto displays = std::exchange(settings.displays, {});
    auto& running = lines_[settings.port];
    if (!running) {
      running = make_line_(settings);
      listener_.line_added(running->line());
    }
    running->line().set_chain(settings.chain);
    running->line().set_broadcast(settings.broadcast);
    // Only a reload earns a refused PIN another attempt, since the mistake may have been mended at the display.
    if (settings.protocol->has_secured_mode) running->line().connection().lift_bar();
    for (auto& display : displays) {
      if (members_.contains(display.id)) continue;
      auto& started = running->line().add(std::move(display), surroundings_);
      members_.emplace(started.settings().id, Member{&started, running.get()});
      listener_.display_added(started, running->line());
      ++added;
    }
    running->advance_soon();
  }
  spdlog::info("lines: {}; displays that are new or changed: {}", lines_.size(), added);
}

void Fleet::retire_what_changed(const std::vector<LineSettings>& wanted, TimePoint now) {
  std::map<std::string_view, const LineSettings*> by_port;
  for (const auto& line : wanted) by_port[line.port] = &line;

  for (auto place = lines_.begin(); place != lines_.end();) {
    auto& line = place->second->line();
    const auto* next = by_port.contains(place->first) ? by_port.at(place->first) : nullptr;
    const bool cable_stays = next != nullptr && same_cable(line, *next);
    // A driver that may answer to any address has been told whether it is alone.
    const bool all_change = !cable_stays || (line.settings().chain != next->chain && next->protocol->addressing.lone);
    const auto retired = [&](const Display& display) {
      if (all_change) return true;
      const auto found = std::ranges::find(next->displays, display.settings().id, &DisplaySettings::id);
      return found == next->displays.end() || !same_display(display.settings(), *found);
    };
    const auto leaving = [this](const Display& display) {
      listener_.display_removed(display);
      members_.erase(display.settings().id);
    };
    line.remove_if(retired, leaving, now);
    if (!cable_stays) listener_.line_removed(line);
    place = cable_stays ? std::next(place) : lines_.erase(place);
  }
}

void Fleet::stop_taking_commands() {
  for (auto& [port, running] : lines_) {
    for (auto& display : running->line().displays()) display.stop("the bridge is shutting down");
  }
}

bool Fleet::commands_under_way() {
  for (auto& [port, running] : lines_) {
    for (const auto& display : running->line().displays()) {
      if (display.unfinished_commands() > 0) return true;
    }
  }
  return false;
}

void Fleet::shut_down() {
  for (auto& [port, running] : lines_) running->line().shut_down();
}

}  // namespace d2m
