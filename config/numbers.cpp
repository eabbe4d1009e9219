#include "config/numbers.hpp"

#include <fmt/core.h>

#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {

void NumberReader::refuse_default(Section& defaults) {
  defaults.entry("number", [](const Entry&) { throw BadValue{"cannot be a default: each display needs its own"}; });
}

void NumberReader::read(Section& section, const std::string& id, const std::string& in_words) {
  if (section.inherits("number")) return;
  section.value("number", [&](const std::string& text) {
    const int wanted = parse_whole_number(text, 1, highest);
    const auto [user, is_new] = users_.try_emplace(wanted, in_words);
    if (!is_new) throw BadValue{fmt::format("number {} is already used by {}", wanted, user->second)};
    numbers_[id] = static_cast<std::uint32_t>(wanted);
  });
}

void NumberReader::read_groups(const Section& groups, const std::vector<LineSettings>& lines) {
  if (groups.entries().empty()) return;
  // A display with a mistake may be on no line, and then seems to be in no group.
  const bool all_displays_known = std::ranges::all_of(groups.problems(), &Problem::warning);
  std::set<std::string> known{"all"};
  for (const auto& line : lines) {
    for (const auto& display : line.displays) known.insert(display.groups.begin(), display.groups.end());
  }
  for (const auto& entry : groups.entries()) {
    if (entry.kind != Entry::table) {
      groups.report(entry.key, "each group needs a table of its own, such as [groups.ground-floor]");
      continue;
    }
    const auto id = printable(entry.key);
    Section section{&entry, "groups." + id, groups.problems()};
    if (all_displays_known && !known.contains(id))
      section.report({}, "no display has this among its groups" + suggestion(id, {known.begin(), known.end()}));
    read(section, id, "the group " + id);
    section.report_unknown_keys();
  }
}

}  // namespace d2m
