#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "config/entry.hpp"
#include "config/problem.hpp"
#include "config/redaction.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr int deepest_entry = 6;
constexpr std::ptrdiff_t most_dots_in_a_line = 200;

Entry convert(std::string_view key, const toml::node& node, int depth) {
  Entry entry{std::string{key}, static_cast<int>(node.source().begin.line), Entry::bare};
  if (depth > deepest_entry) throw BadValue{"tables and lists are nested deeper than any setting", entry.line};

  if (const auto* table = node.as_table()) {
    entry.kind = Entry::table;
    std::vector<std::pair<std::string_view, const toml::node*>> children;
    for (const auto& [name, child] : *table) children.emplace_back(name.str(), &child);
    std::ranges::sort(children, {}, [](const auto& child) {
      return std::pair{child.second->source().begin.line, child.second->source().begin.column};
    });
    for (const auto& [name, child] : children) entry.children.push_back(convert(name, *child, depth + 1));
  } else if (const auto* list = node.as_array()) {
    entry.kind = Entry::list;
    for (const auto& child : *list) entry.children.push_back(convert(key, child, depth + 1));
  } else if (const auto* quoted = node.as_string()) {
    entry.kind = Entry::quoted;
    entry.text = quoted->get();
  } else if (const auto* integer = node.as_integer()) {
    entry.text = std::to_string(integer->get());
  } else if (const auto* real = node.as_floating_point()) {
    entry.text = fmt::format("{}", real->get());
  } else if (const auto* boolean = node.as_boolean()) {
    entry.text = boolean->get() ? "true" : "false";
  } else if (const auto* date = node.as_date(); date != nullptr && lower(key) == "holidays") {
    entry.text = fmt::format("{:04}-{:02}-{:02}", date->get().year, date->get().month, date->get().day);
  } else if (lower(key) == "holidays") {
    throw BadValue{"holidays: takes dates without a time of day; put a part of a day in a calendar file", entry.line};
  } else {
    throw BadValue{printable(key) + ": takes no date or time of day; put text in quotes", entry.line};
  }
  return entry;
}

bool is_key_path(std::string_view text) { return std::ranges::all_of(split(text, '.'), is_name); }

/// The parser's description without the input that it quotes, since any line may be part of a password.
std::string description_of(const toml::parse_error& error) {
  auto text = std::string{error.description()};
  text = text.substr(0, text.find(", saw"));
  const auto says = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (says(": expected") || says("existing") || !says("'")) return text;
  return text.replace(text.find('\''), text.rfind('\'') - text.find('\'') + 1, "'…'");
}

std::string explain(const toml::parse_error& error, std::string_view line) {
  const auto holds = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’"))
    return "typographic quotes are not TOML; use plain \" quotes";
  if (holds("\u00A0")) return "this line holds a no-break space; use plain spaces";
  if (trim(line).starts_with("```")) return "this line is a Markdown fence; remove it, and the one at the end";
  const auto equals = line.find('=');
  const auto name = trim(line.substr(0, equals));
  // Even what the parser expected tells how a value begins.
  if (hints_at_secret(name) || holds("password") || holds("@")) {
    return "this line is not valid TOML; put the value in 'single quotes', and set each key once";
  }
  const auto value = equals == std::string_view::npos ? std::string_view{} : trim(line.substr(equals + 1));
  const bool unquoted = !value.empty() && std::string_view{"\"'[{"}.find(value.front()) == std::string_view::npos &&
                        error.description().find("redefine") == std::string_view::npos;
  const bool within_text = error.description().find("string:") != std::string_view::npos && unquoted;
  if (within_text) return printable(description_of(error), 300);
  const auto key = value.empty() || !is_key_path(name) ? "" : printable(name) + ": ";
  return key + printable(description_of(error), 300) + (unquoted ? "; text and durations go in quotes" : "");
}

}  // namespace

Entry parse_toml(std::string_view text) {
  const auto lines = split(text, '\n');
  // toml++ recurses once for each part of a dotted key, without a limit.
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!trim(lines[i]).starts_with('#') && std::ranges::count(lines[i], '.') > most_dots_in_a_line) {
      throw BadValue{fmt::format("more than {} dots in one line", most_dots_in_a_line), static_cast<int>(i + 1)};
    }
  }
  try {
    return convert({}, toml::parse(text), 0);
  } catch (const toml::parse_error& error) {
    const auto line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw BadValue{explain(error, lines[line - 1]), static_cast<int>(line)};
  }
}

}  // namespace d2m
