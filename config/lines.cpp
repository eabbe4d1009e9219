#include "config/lines.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "config/display_section.hpp"
#include "config/port.hpp"
#include "config/values.hpp"

#include "model/text.hpp"

namespace d2m {
namespace {

/// The same for every spelling of one host and port, whatever is spoken there.
std::string socket_or_device(const ConfiguredDisplay& display) {
  if (!display.tcp) return display.port;
  return to_text(HostPort{numeric_address(display.tcp->host).value_or(display.tcp->host), display.tcp->port});
}

std::string key_value(int number) { return std::to_string(number); }
std::string key_value(bool flag) { return flag ? "true" : "false"; }
std::string key_value(CharacterFormat::Parity parity) { return to_text(parity); }

class LineBuilder {
 public:
  void add(ConfiguredDisplay display, const Section& section) {
    const auto [place, is_new] = ports_.try_emplace(socket_or_device(display), Port{lines_.size()});
    auto& port = place->second;
    const auto* protocol = display.settings.protocol.get();
    if (is_new)
      lines_.push_back({.port = display.port,
                        .tcp = display.tcp,
                        .server_mode = display.server_mode,
                        .baud = protocol->baud,
                        .format = protocol->format,
                        .protocol = display.settings.protocol});
    auto& line = lines_[port.index];

    if (protocol->name != line.protocol->name) {
      section.report("protocol", fmt::format("{} on the same port speaks {} at {} baud; a line carries one protocol",
                                             line.displays.front().id, line.protocol->name, line.baud));
      return;
    }
    if (protocol->is_on_lan() != line.protocol->is_on_lan()) {
      section.report("wiring", fmt::format("{} on the same port has the other wiring", line.displays.front().id));
      return;
    }
    if (display.server_mode != line.server_mode) {
      section.report("port", fmt::format("{} clashes with {}, which {} uses; a server's port has one mode",
                                         display.port, line.port, line.displays.front().id));
      return;
    }
    if (!display.baud && sets_serial_port(line) && !protocol->profile.empty()) display.baud = protocol->baud;
    check_line_keys(display, line, port, section);
    check_broadcast(display, line, port, section);
    if (protocol->has_secured_mode) share_pin(display.settings, line, port, section);
    if (display.address_valid) check_address(display.settings, line, port, section);
    line.displays.push_back(std::move(display.settings));
    line.chain = line.displays.size() > 1;
  }

  std::vector<LineSettings> take() {
    for (const auto& [name, port] : ports_) lines_[port.index].broadcast &= !port.not_all_broadcast;
    return std::move(lines_);
  }

 private:
  struct Port {
    std::size_t index;
    std::map<std::string_view, std::string> set_by;  ///< for each key of the line, the first display that has it
    std::map<int, std::string> addresses;
    bool not_all_broadcast = false;
  };

  /// The first display that has a key sets it for the line, and later ones must not contradict it.
  struct Agreement {
    const std::string& id;
    const std::string& port_name;
    Port& port;
    const Section& section;

    template <typename Setting>
    void on(const char* key, const std::optional<Setting>& own, Setting& of_line, const char* unit) const {
      if (!own) return;
      const auto [first, is_first] = port.set_by.try_emplace(key, id);
      if (is_first) of_line = *own;
      if (of_line == *own) return;
      section.report(key, fmt::format("{} clashes with {}{}, which {} uses on {}", key_value(*own), key_value(of_line),
                                      unit, first->second, port_name));
    }
  };

  static void check_line_keys(const ConfiguredDisplay& display, LineSettings& line, Port& port,
                              const Section& section) {
    const Agreement agree{display.settings.id, line.port, port, section};
    agree.on("baud", display.baud, line.baud, " baud");
    agree.on("parity", display.parity, line.format.parity, " parity");
    agree.on("data_bits", display.data_bits, line.format.data_bits, " data bits");
    agree.on("stop_bits", display.stop_bits, line.format.stop_bits, "");
    agree.on("broadcast", display.broadcast, line.broadcast, "");
    if (sets_serial_port(line)) return;
    const auto warn_if_unusual = [&](const char* key, const auto& own, auto usual) {
      if (own.value_or(usual) != usual && !section.inherits(key))
        section.warn(key, "has no effect on this port; set it on the serial server, or write rfc2217://");
    };
    warn_if_unusual("parity", display.parity, line.protocol->format.parity);
    warn_if_unusual("data_bits", display.data_bits, line.protocol->format.data_bits);
    warn_if_unusual("stop_bits", display.stop_bits, line.protocol->format.stop_bits);
  }

  /// Warns once, at the display that makes the line a mixed one.
  static void check_broadcast(const ConfiguredDisplay& display, const LineSettings& line, Port& port,
                              const Section& section) {
    const auto& id = display.settings.id;
    const bool first_without = !display.broadcast && !std::exchange(port.not_all_broadcast, true);
    if (!line.broadcast || !port.not_all_broadcast) return;
    const auto& first_with = port.set_by.at("broadcast");
    if (!first_without && first_with != id) return;
    section.warn("broadcast", fmt::format("{} has it and {} does not, so nothing is broadcast on {}", first_with,
                                          first_without ? id : line.displays.front().id, line.port));
  }

  /// A connection has one PIN, and every display of the line gets it, so that any of them alone can open the line.
  static void share_pin(DisplaySettings& display, LineSettings& line, Port& port, const Section& section) {
    if (display.password.empty()) {
      if (!line.displays.empty()) display.password = line.displays.front().password;
      return;
    }
    const auto [first, is_first] = port.set_by.try_emplace("password", display.id);
    if (is_first) {
      for (auto& earlier : line.displays) earlier.password = display.password;
    } else if (display.password != line.displays.front().password) {
      section.report(password_key(section), fmt::format("{} has another PIN than {} on {}; a line has one PIN",
                                                        display.id, first->second, line.port));
    }
  }

  static void check_address(const DisplaySettings& display, const LineSettings& line, Port& port,
                            const Section& section) {
    const auto& addressing = line.protocol->addressing;
    const auto [user, is_new] = port.addresses.try_emplace(display.address, display.id);
    if (!is_new && addressing.none) {
      section.report("port", fmt::format("{} is taken by {}, and {} has no addresses to tell displays apart", line.port,
                                         user->second, line.protocol->name));
    } else if (!is_new) {
      section.report("address",
                     fmt::format("address {} is already used by {} on {}", display.address, user->second, line.port));
    } else if (addressing.lone && port.addresses.size() > 1 && port.addresses.contains(*addressing.lone)) {
      section.report("address", fmt::format("address {} of {} reaches every display, so it must be alone on {}",
                                            *addressing.lone, port.addresses[*addressing.lone], line.port));
    }
  }

  std::vector<LineSettings> lines_;
  std::map<std::string, Port> ports_;
};

void add_display(const Entry& entry, Section section, const std::set<std::string_view>& ids, Library& library,
                 const std::vector<std::string>& schedules, NumberReader& numbers, LineBuilder& builder) {
  try {
    parse_id(entry.key);
  } catch (const BadValue& bad) {
    section.report({}, bad.message);
  }
  numbers.read_display(section, printable(entry.key));
  auto display = read_display(section, printable(entry.key), library, schedules);
  if (!section.has("protocol") && !section.has("profile")) {
    section.report("protocol", "missing; one of " + join(shipped_protocol_names()));
  }
  if (!section.has("port")) section.report("port", "missing; a device path such as /dev/ttyUSB0, or tcp://host:port");
  for (const auto& group : display.settings.groups) {
    if (ids.contains(group)) section.report("groups", in_quotes(group) + " is also the id of a display");
  }
  if (display.settings.protocol && !display.port.empty()) builder.add(std::move(display), section);
}

}  // namespace

std::vector<LineSettings> read_lines(const Section& displays, const Inventory& inventory, Section defaults,
                                     const std::filesystem::path& folder, NumberReader& numbers,
                                     const std::vector<std::string>& schedules) {
  auto& problems = displays.problems();
  Library library{folder, problems};
  NumberReader::refuse_default(defaults);
  read_display(defaults, {}, library, schedules);

  Problems in_inventory;
  std::set<std::string_view> ids;
  for (const auto& entry : displays.entries()) ids.insert(entry.key);
  for (const auto& row : inventory.displays()) {
    if (!ids.insert(row.key).second)
      in_inventory.push_back({{}, row.line, {}, in_quotes(row.key) + " is the id of an earlier display"});
  }

  LineBuilder builder;
  for (const auto& entry : displays.entries()) {
    if (entry.kind == Entry::table) {
      add_display(entry, {&entry, "displays." + printable(entry.key), problems, &defaults}, ids, library, schedules,
                  numbers, builder);
    } else {
      displays.report(entry.key, "each display needs a table of its own, such as [displays.lobby]");
    }
  }
  for (const auto& row : inventory.displays())
    add_display(row, {&row, {}, in_inventory, &defaults}, ids, library, schedules, numbers, builder);
  for (const auto& problem : in_inventory) problems.emplace_back(inventory.locate(problem)).warning = problem.warning;
  return builder.take();
}

}  // namespace d2m
