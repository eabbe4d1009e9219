#include "config/property_section.hpp"

#include <set>

#include "config/values.hpp"
#include "drivers/catalogue.hpp"
#include "model/meanings.hpp"
#include "model/text.hpp"
#include "model/vocabulary.hpp"

namespace d2m {
namespace {

const std::vector<std::string> type_names{"switch", "level", "choice", "number", "text", "action"};
const std::vector<std::string> poll_names{"status", "settings", "diagnostics", "identity"};
const std::vector<std::string> prominence_names{"obscure", "common", "main"};
const std::vector<std::string> reach_names{"status", "settings", "everything"};

template <typename Enumeration>
Enumeration parse_one_of(const std::string& text, const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, lower(text));
  if (found == names.end()) throw BadValue{"unknown " + in_quotes(text) + suggestion(text, names)};
  return static_cast<Enumeration>(found - names.begin());
}

std::string parse_token(std::string_view text) {
  if (!is_name(text) || lower(text) != text || lists(text, '-') || fold(text).empty()) {
    throw BadValue{in_quotes(text) + " is not a name of lower-case letters, digits and _"};
  }
  return std::string{text};
}

const Property* namesake(const std::string& name) {
  for (const auto* protocol : protocols()) {
    if (const auto* found = find_property(protocol->properties, name)) return found;
  }
  return nullptr;
}

/// A name that a built-in protocol has brings its type, unit and poll class along.
Property new_property(Section& section, const std::string& name) {
  if (is_one_of(parse_token(name), {"id", "set", "get", "up", "timestamp", "availability", "link", "power_status",
                                    "problem", "problem_cause"})) {
    throw BadValue{in_quotes(name) + " is a reserved name"};
  }
  const auto* known = namesake(name);
  auto property = usual_row(name, Type::level);
  if (known != nullptr) {
    property.type = known->type;
    property.poll = known->poll;
    property.unit = known->unit;
  } else if (!section.has("type")) {
    throw BadValue{"a new property needs a type: " + join(type_names)};
  }
  return property;
}

std::string in_table_case(const Protocol& protocol, const std::string& code) {
  if (protocol.codes == Protocol::as_written) return code;
  return protocol.codes == Protocol::upper_case ? upper(code) : lower(code);
}

void read_codes(const Entry& entry, const Protocol& protocol, Property& property) {
  if (property.type != Type::on_off && property.type != Type::choice && property.type != Type::action) {
    throw BadValue{"only a switch, choice or action has codes"};
  }
  if (property.type == Type::action && entry.kind == Entry::quoted) {
    property.options = {{"", in_table_case(protocol, entry.text)}};
    return;
  }
  if (entry.kind != Entry::table) throw BadValue{R"(must be a table such as { hdmi1 = "0D" })"};
  std::vector<Option> given;
  for (const auto& named : entry.children) {
    const bool is_switch = property.type == Type::on_off;
    if (is_switch && !is_one_of(lower(named.key), {"on", "off"})) throw BadValue{"a switch has the codes on and off"};
    if (named.key == "none" || named.key.starts_with("unknown_"))
      throw BadValue{in_quotes(named.key) + " is a reserved name"};
    const Option option{is_switch ? upper(named.key) : parse_token(named.key),
                        in_table_case(protocol, exact_text(named))};
    if (std::ranges::count(given, option.code, &Option::code) > 0)
      throw BadValue{"the code " + in_quotes(option.code) + " is given twice"};
    given.push_back(option);
  }
  // A given code replaces those that its token had, and is taken from any other token.
  std::erase_if(property.options, [&](const Option& old) {
    const auto clashes = [&](const Option& option) { return option.token == old.token || option.code == old.code; };
    return old.token.empty() || std::ranges::any_of(given, clashes);
  });
  property.options.insert(property.options.end(), given.begin(), given.end());
}

void read_options(Section& section, const Protocol& protocol, Property& property) {
  section.entry("codes", [&](const Entry& entry) { read_codes(entry, protocol, property); });
  section.values("remove", [&](const std::string& token) {
    if (!lists(property.tokens(), token))
      throw BadValue{"there is no " + in_quotes(token) + suggestion(token, property.tokens())};
    std::erase_if(property.options, [&](const Option& option) { return option.token == token; });
  });
  section.value("invert", [&](const std::string& text) {
    const auto tokens = property.tokens();
    if (tokens.size() != 2) throw BadValue{"only what has two states can be inverted"};
    if (!parse_flag(text)) return;
    for (auto& option : property.options) option.token = tokens[option.token == tokens[0] ? 1 : 0];
  });
  if (property.type == Type::action && property.options.empty()) property.options = {{"", ""}};
}

void read_commands(Section& section, const Protocol& protocol, Property& property) {
  section.entry("read", [&](const Entry& entry) {
    property.read_code = in_table_case(protocol, exact_text(entry));
    if (protocol.from_templates && checked_template(property.read_code).has_value())
      throw BadValue{"a read has no {value}"};
  });
  section.entry("write", [&](const Entry& entry) {
    property.write_code = in_table_case(protocol, exact_text(entry));
    const bool needs_value = protocol.from_templates && property.writable() && property.type != Type::action;
    if (protocol.from_templates && !checked_template(property.write_code).has_value() && needs_value)
      throw BadValue{"needs {value}"};
    if (property.writable() && property.parse == nullptr &&
        (property.type == Type::text || property.type == Type::count)) {
      throw BadValue{"a text or number can only be read"};
    }
  });
  if (!protocol.from_templates) {
    section.value("field", [&](const std::string& text) { property.field = parse_whole_number(text, 0, 35); });
    return;
  }
  if (property.reply_code.empty()) property.reply_code = "{value}";
  section.entry("reply", [&](const Entry& entry) {
    property.reply_code = exact_text(entry);
    if (!checked_template(property.reply_code).has_value() && property.readable()) throw BadValue{"needs {value}"};
  });
}

std::string parse_icon(const std::string& text) {
  if (!text.starts_with("mdi:") || !is_name(text.substr(4))) throw BadValue{"must be like \"mdi:projector\""};
  return text;
}

void read_behaviour(Section& section, const Protocol& protocol, Property& property) {
  section.value("poll_in_standby", [&](const std::string& text) {
    if (property.switches_power) throw BadValue{"power is always polled in standby"};
    if (!property.readable()) throw BadValue{"needs a read"};
    property.polled_in_standby = parse_flag(text);
    property.stale_in_standby = !property.polled_in_standby;
  });
  section.value("stale_in_standby", [&](const std::string& text) {
    if (property.switches_power) throw BadValue{"power is never stale in standby"};
    property.stale_in_standby = parse_flag(text);
  });
  section.value("needs_allow", [&](const std::string& text) {
    const bool guarded = parse_flag(text);
    if (property.needs_allow && !guarded) throw BadValue{"a file cannot lift a guard; list it in the display's allow"};
    if (guarded && property.type != Type::action) throw BadValue{"only an action can be guarded"};
    property.needs_allow = guarded;
  });
  section.value("changes", [&](const std::string& text) {
    if (property.type != Type::action) throw BadValue{"is only for an action"};
    property.changes = parse_one_of<Reach>(text, reach_names);
  });
  section.value("pause_after_write", [&](const std::string& text) {
    if (!protocol.from_templates) throw BadValue{"is only for text protocols; a driver knows its vendor's pauses"};
    if (!property.writable()) throw BadValue{"needs a write"};
    property.pause_after_write = parse_duration(text);
  });
  section.value("prominence", [&](const std::string& text) {
    property.prominence = parse_one_of<Prominence>(text, prominence_names);
  });
  section.read("icon", property.icon, parse_icon);
}

std::string what_is_amiss(const Property& property) {
  if (!property.readable() && !property.writable()) return "needs a read or a write";
  if (property.type == Type::action && property.readable()) return "an action cannot be read";
  const auto tokens = property.tokens();
  if (property.type == Type::on_off && tokens.size() != 2) return "a switch needs codes for on and off";
  if (property.type == Type::choice && tokens.empty()) return "a choice needs codes";
  std::set<std::string> spellings;
  std::set<std::optional<int>> numbers;
  for (const auto& token : tokens) {
    if (!spellings.insert(fold(token)).second || !numbers.insert(choice_number(property.name, token)).second) {
      return in_quotes(token) + " cannot be told from another token by its spelling or number; rename it";
    }
  }
  return {};
}

void read_property(Section& section, const Protocol& protocol, Property& property) {
  section.value("type", [&](const std::string& text) {
    const auto type = parse_one_of<Type>(text, type_names);
    const bool settled = namesake(property.name) != nullptr || property.readable() || property.writable();
    if (settled && type != property.type)
      throw BadValue{property.name + " is a " + type_names.at(static_cast<std::size_t>(property.type)) +
                     " on every protocol"};
    if (!settled && (type == Type::count || type == Type::text))
      property.poll = type == Type::count ? Poll::diagnostics : Poll::identity;
    property.type = type;
  });
  read_commands(section, protocol, property);
  read_options(section, protocol, property);
  section.entry("range", [&](const Entry& entry) {
    if (property.type != Type::level) throw BadValue{"only a level has a range"};
    std::tie(property.min, property.max) = parse_range(entry, -32768, 65535);
  });
  section.value("poll", [&](const std::string& text) {
    if (property.switches_power) throw BadValue{"power is always polled as status"};
    property.poll = parse_one_of<Poll>(text, poll_names);
  });
  read_behaviour(section, protocol, property);
  section.read("unit", property.unit, parse_label);
  section.read("note", property.note, parse_label);
  section.report_unknown_keys();
}

}  // namespace

void read_properties(const Section& properties, Protocol& protocol) {
  for (const auto& entry : properties.entries()) {
    const auto earlier_problems = properties.problems().size();
    Section section{&entry, "properties." + printable(entry.key), properties.problems()};
    try {
      auto row = std::ranges::find(protocol.properties, entry.key, &Property::name);
      auto& property =
          row != protocol.properties.end() ? *row : protocol.properties.emplace_back(new_property(section, entry.key));
      read_property(section, protocol, property);
      const auto amiss = properties.problems().size() == earlier_problems ? what_is_amiss(property) : "";
      if (!amiss.empty()) section.report({}, amiss);
    } catch (const BadValue& bad) {
      section.report({}, bad.message);
    }
  }
}

text_protocol::Template checked_template(const std::string& text) {
  try {
    return {text, 1};
  } catch (const std::invalid_argument& error) {
    throw BadValue{error.what()};
  }
}

std::pair<int, int> parse_range(const Entry& entry, int lowest, int highest) {
  if (entry.kind != Entry::list || entry.children.size() != 2) throw BadValue{"must be two numbers, such as [0, 60]"};
  const auto first = parse_whole_number(single_value(entry.children[0]), lowest, highest - 1);
  return {first, parse_whole_number(single_value(entry.children[1]), first + 1, highest)};
}

}  // namespace d2m
