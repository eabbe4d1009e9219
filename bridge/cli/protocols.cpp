#include <fmt/core.h>

#include "bridge/cli/commands.hpp"
#include "config/model_file.hpp"
#include "config/text_file.hpp"
#include "model/text.hpp"
#include "model/vocabulary.hpp"

namespace d2m::cli {
namespace {

using Table = std::vector<std::vector<std::string>>;

std::string values_of(const Property& property, const std::string& quote) {
  if (property.type == Type::level) return fmt::format("{}–{}", property.min, property.max);
  if (property.type == Type::count) return property.unit.empty() ? "number" : property.unit;
  if (property.type == Type::text) return property.format.empty() ? "text" : property.format;
  auto tokens = property.tokens();
  for (auto& token : tokens) {
    const auto assigned = property.type == Type::choice ? choice_number(property.name, token) : std::nullopt;
    token = fmt::format("{0}{1}{0}{2}", quote, token, assigned ? fmt::format(" ({})", *assigned) : "");
  }
  return tokens.empty() ? "anything" : join(tokens);
}

std::string poll_class(const Property& property) {
  if (!property.readable() || property.command_line_only) return "–";
  constexpr std::array names{"status", "settings", "diagnostics", "identity", "rare"};
  return names.at(static_cast<std::size_t>(property.poll));
}

std::string notes(const Property& property) {
  std::vector<std::string> parts;
  if (!property.note.empty()) parts.push_back(property.note);
  if (property.needs_allow) parts.emplace_back("Only if in `allow`");
  if (property.command_line_only) parts.emplace_back("Command line only");
  return join(parts, ". ");
}

Table property_table(const Protocol& protocol, const std::string& quote) {
  Table table{{"Property", "Type", "Access", "Polled as", "Values", "Notes"}};
  for (const auto& property : protocol.properties) {
    if (lists(protocol.removed, property.name)) continue;
    table.push_back({fmt::format("{0}{1}{0}", quote, property.name), std::string{type_name(property)},
                     std::string{access_name(property)}, poll_class(property), values_of(property, quote),
                     notes(property)});
  }
  return table;
}

Table protocol_table(bool profiles) {
  Table table{{profiles ? "Profile" : "Protocol", "Baud", "TCP port", "Addresses", "Displays"}};
  for (const auto& protocol : profiles ? shipped_profiles() : shipped_protocols()) {
    const auto& addressing = protocol->addressing;
    table.push_back({profiles ? protocol->profile : protocol->name,
                     protocol->network_only ? "none" : std::to_string(protocol->baud),
                     protocol->tcp_port ? std::to_string(*protocol->tcp_port) : "none",
                     addressing.none ? "none" : fmt::format("{}-{}", addressing.lowest, addressing.highest),
                     protocol->summary});
  }
  return table;
}

void print_markdown(const Table& table) {
  for (const auto& row : table) {
    say("| " + join(row, " | ") + " |");
    if (&row == &table.front()) say("|" + join(std::vector<std::string>(row.size(), "---"), "|") + "|");
  }
}

/// The first four columns are short and are aligned.
void print_columns(const Table& table) {
  std::array<std::size_t, 4> widths{};
  for (const auto& row : table) {
    for (std::size_t i = 0; i < widths.size(); ++i) widths.at(i) = std::max(widths.at(i), row[i].size());
  }
  for (const auto& row : table) {
    std::string line;
    for (std::size_t i = 0; i < widths.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths.at(i));
    say(line + row[4] + (row.size() > 5 && !row[5].empty() ? "  (" + row[5] + ")" : ""));
  }
}

}  // namespace

SharedProtocol find_protocol_or_profile(const std::string& text) {
  Problems problems;
  Library library{{}, problems};
  const bool is_profile =
      std::filesystem::is_regular_file(text) ? names_a_protocol(read_file(text)) : shipped_profile(text) != nullptr;
  auto found = is_profile ? library.profile(text) : library.protocol(text);
  if (!usable({{}, problems})) throw BadValue{text + " has the mistakes above"};
  return found;
}

int list_protocols(const std::string& name, bool profiles, bool markdown) {
  const auto table =
      name.empty() ? protocol_table(profiles) : property_table(*find_protocol_or_profile(name), markdown ? "`" : "");
  (markdown ? print_markdown : print_columns)(table);
  return success;
}

}  // namespace d2m::cli
