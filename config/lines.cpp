#include "config/lines.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "config/display_section.hpp"
#include "config/values.hpp"

#include "model/text.hpp"

namespace d2m {
namespace {

class LineBuilder {
 public:
  void add(ConfiguredDisplay display, const Section& section) {
    const auto [place, is_new] = ports_.try_emplace(display.port, Port{lines_.size()});
    auto& port = place->second;
    const auto* protocol = display.settings.protocol.get();
    if (is_new)
      lines_.push_back({.port = display.port,
                        .tcp = display.tcp,
                        .baud = protocol->baud,
                        .format = protocol->format,
                        .protocol = display.settings.protocol});
    auto& line = lines_[port.index];

    if (protocol->name != line.protocol->name) {
      section.report("protocol", fmt::format("{} on the same port speaks {} at {} baud; a line carries one protocol",
                                             line.displays.front().id, line.protocol->name, line.baud));
      return;
    }
    if (!display.baud && !line.tcp && !protocol->profile.empty()) display.baud = protocol->baud;
    check_baud(display, line, port, section);
    if (display.address_valid) check_address(display.settings, line, port, section);
    line.displays.push_back(std::move(display.settings));
    line.chain = line.displays.size() > 1;
  }

  std::vector<LineSettings> take() { return std::move(lines_); }

 private:
  struct Port {
    std::size_t index;
    std::string baud_set_by;
    std::map<int, std::string> addresses;
  };

  static void check_baud(const ConfiguredDisplay& display, LineSettings& line, Port& port, const Section& section) {
    if (!display.baud) return;
    if (port.baud_set_by.empty()) {
      port.baud_set_by = display.settings.id;
      line.baud = *display.baud;
    } else if (line.baud != *display.baud) {
      section.report("baud", fmt::format("{} clashes with {} baud, which {} uses on {}", *display.baud, line.baud,
                                         port.baud_set_by, line.port));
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
                 LineBuilder& builder) {
  try {
    parse_id(entry.key);
  } catch (const BadValue& bad) {
    section.report({}, bad.message);
  }
  auto display = read_display(section, printable(entry.key), library);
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
                                     const std::filesystem::path& folder) {
  auto& problems = displays.problems();
  Library library{folder, problems};
  read_display(defaults, {}, library);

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
      add_display(entry, {&entry, "displays." + printable(entry.key), problems, &defaults}, ids, library, builder);
    } else {
      displays.report(entry.key, "each display needs a table of its own, such as [displays.lobby]");
    }
  }
  for (const auto& row : inventory.displays())
    add_display(row, {&row, {}, in_inventory, &defaults}, ids, library, builder);
  for (auto& problem : in_inventory) problems.push_back(inventory.locate(std::move(problem)));
  return builder.take();
}

}  // namespace d2m
