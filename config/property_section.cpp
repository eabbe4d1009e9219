#include "config/property_section.hpp"

#include "config/first_names.hpp"
#include "config/option_keys.hpp"
#include "config/row_details.hpp"
#include "config/values.hpp"
#include "drivers/catalogue.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/meanings.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

const std::vector<std::string> type_names{"switch", "level", "choice", "number", "text", "action"};
const std::vector<std::string> poll_names{"status", "settings", "diagnostics", "identity", "rare"};
const std::vector<std::string> prominence_names{"obscure", "common", "main"};
const std::vector<std::string> reach_names{"status", "settings", "everything"};

template <typename Enumeration>
Enumeration parse_one_of(const std::string& text, const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, lower(text));
  if (found == names.end()) throw BadValue{"unknown " + in_quotes(text) + suggestion(text, names)};
  return static_cast<Enumeration>(found - names.begin());
}

/// A built-in row of this name. With `binding`, only one whose type a file cannot have been free to choose.
const Property* namesake(const std::string& name, bool binding) {
  for (const auto* protocol : protocols()) {
    const auto* found = find_property(protocol->properties, name);
    if (found != nullptr && (!binding || is_first_name(protocol->name, name))) return found;
  }
  // Of the first names, only this one is in no driver.
  static const auto set_id = level("set_id");
  return name == set_id.name ? &set_id : nullptr;
}

/// A name that a built-in protocol has brings its type, unit and poll class along.
Property new_property(Section& section, const std::string& name) {
  if (is_one_of(parse_token(name), {"id", "set", "get", "up", "timestamp", "availability", "link", "power_status",
                                    "problem", "problem_cause"})) {
    throw BadValue{in_quotes(name) + " is a reserved name"};
  }
  const auto* known = namesake(name, true);
  if (known == nullptr && !section.has("type")) known = namesake(name, false);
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

void read_commands(Section& section, const Protocol& protocol, Property& property) {
  if (protocol.from_templates) {
    read_templates(section, protocol, property);
    // A profile for 0.2.0 may have this key, though it means nothing there.
    if (protocol.name == "panoramic") section.entry("field", [](const Entry&) {});
  } else {
    section.entry("read", [&](const Entry& entry) { property.read_code = in_table_case(protocol, exact_text(entry)); });
    section.entry("write",
                  [&](const Entry& entry) { property.write_code = in_table_case(protocol, exact_text(entry)); });
    section.value("field", [&](const std::string& text) { property.field = parse_whole_number(text, 0, 35); });
  }
  const bool is_reading = property.parse == nullptr && (property.type == Type::text || property.type == Type::count);
  if (is_reading && property.writable() && section.has("write"))
    section.report("write", "a text or number can only be read");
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
    if (!protocol.from_templates)
      throw BadValue{"is only for protocols from a file; a driver knows its vendor's pauses"};
    if (!property.writable()) throw BadValue{"needs a write"};
    property.pause_after_write = parse_duration(text);
  });
  section.value("prominence", [&](const std::string& text) {
    property.prominence = parse_one_of<Prominence>(text, prominence_names);
  });
  section.read("icon", property.icon, parse_icon);
}

std::string what_is_amiss(const Protocol& protocol, const Property& property) {
  const bool announced = !file_protocol::details_of(property).unasked.empty();
  if (!property.readable() && !property.writable() && !announced) return "needs a read or a write";
  if (property.type == Type::action && (property.readable() || !property.writable())) return "an action cannot be read";
  if (protocol.from_templates && property.is(file_protocol::Handling::channel) && property.own_writes.empty())
    return "a channel needs writes.two_part";
  return fault_in_options(protocol, property);
}

void read_property(Section& section, const Protocol& protocol, Property& property) {
  section.value("type", [&](const std::string& text) {
    const auto type = parse_one_of<Type>(text, type_names);
    const bool settled = namesake(property.name, true) != nullptr || property.readable() || property.writable();
    if (settled && type != property.type)
      throw BadValue{property.name + " is a " + type_names.at(static_cast<std::size_t>(property.type)) +
                     " on every protocol"};
    if (!settled && (type == Type::count || type == Type::text))
      property.poll = type == Type::count ? Poll::diagnostics : Poll::identity;
    property.type = type;
  });
  section.value("form", [&](const std::string& text) {
    if (!protocol.from_templates || property.type != Type::text)
      throw BadValue{"is only for a text of a text protocol"};
    if (lower(text) != "channel") throw BadValue{"unknown " + in_quotes(text) + suggestion(text, {"channel"})};
    file_protocol::take_channels(property);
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
  if (protocol.from_templates) read_details(section, protocol, property);
  read_behaviour(section, protocol, property);
  section.read("unit", property.unit, parse_label);
  section.read("note", property.note, parse_label);
  section.report_unknown_keys();
}

/// Whether the section would make a row if the table had none of that name.
bool defines_in_full(const Section& section, const std::string& name) {
  if (!section.has("read") && !section.has("write")) return false;
  if (section.has("type")) return true;
  const auto* known = namesake(name, true);
  return known != nullptr && (section.has("codes") || (known->type != Type::on_off && known->type != Type::choice));
}

bool share_a_command(const Property& one, const Property& other) {
  const auto uses = [&](const std::string& code) {
    const auto same = [&](const std::string& own) { return !code.empty() && lower(own) == lower(code); };
    return same(other.read_code) || same(other.write_code) ||
           std::ranges::any_of(other.own_writes, same, &Option::code);
  };
  const bool neighbours = one.field && other.field && one.field != other.field;
  return !neighbours && (uses(one.read_code) || uses(one.write_code));
}

/// A driver reads and writes these through each other.
bool work_together(const std::string& one, const std::string& other) {
  const auto both_in = [&](std::initializer_list<std::string_view> names) {
    return is_one_of(one, names) && is_one_of(other, names);
  };
  return both_in({"date", "time", "sync_clock"}) || both_in({"timers", "disable_timers"});
}

/// What a profile has done to the built-in rows that are not among the first names.
struct Overlay {
  std::vector<std::string> untouched;
  std::vector<std::string> replaced;
  std::vector<std::string> commanded;  ///< any rows that it has given a read or a write
};

/// A built-in row must not send, or take the answers to, a command that the profile has given its own meaning.
void give_way(Protocol& protocol, const Overlay& overlay) {
  auto& table = protocol.properties;
  std::vector<std::string> displaced;
  for (const auto& name : overlay.untouched) {
    const auto clashes = [&](const std::string& own) {
      return share_a_command(*find_property(table, own), *find_property(table, name));
    };
    const auto needed = [&](const std::string& replaced) { return work_together(name, replaced); };
    if (std::ranges::any_of(overlay.commanded, clashes) || std::ranges::any_of(overlay.replaced, needed))
      displaced.push_back(name);
  }
  // A command is looked up from the top of the table, and only a driver in C++ can rely on a row being there.
  const auto rest =
      std::stable_partition(table.begin(), table.end(), [&](const auto& row) { return !lists(displaced, row.name); });
  if (protocol.from_templates) table.erase(rest, table.end());
  if (!protocol.from_templates) protocol.removed.insert(protocol.removed.end(), displaced.begin(), displaced.end());
}

}  // namespace

void read_properties(const Section& properties, Protocol& protocol, bool built_in) {
  Overlay overlay;
  for (const auto& row : protocol.properties) {
    if (built_in && is_first_name(protocol.name, "power") && !is_first_name(protocol.name, row.name))
      overlay.untouched.push_back(row.name);
  }
  for (const auto& entry : properties.entries()) {
    const auto earlier_problems = properties.problems().size();
    Section section{&entry, "properties." + printable(entry.key), properties.problems()};
    try {
      auto row = std::ranges::find(protocol.properties, entry.key, &Property::name);
      if (std::erase(overlay.untouched, entry.key) > 0 && defines_in_full(section, entry.key)) {
        *row = new_property(section, entry.key);
        overlay.replaced.push_back(entry.key);
      }
      auto& property =
          row != protocol.properties.end() ? *row : protocol.properties.emplace_back(new_property(section, entry.key));
      read_property(section, protocol, property);
      if (section.has("read") || section.has("write")) overlay.commanded.push_back(entry.key);
      const auto amiss = properties.problems().size() == earlier_problems ? what_is_amiss(protocol, property) : "";
      if (!amiss.empty()) section.report({}, amiss);
    } catch (const BadValue& bad) {
      section.report({}, bad.message);
    }
  }
  give_way(protocol, overlay);
}

std::pair<int, int> parse_range(const Entry& entry, int lowest, int highest) {
  if (entry.kind != Entry::list || entry.children.size() != 2) throw BadValue{"must be two numbers, such as [0, 60]"};
  const auto first = parse_whole_number(single_value(entry.children[0]), lowest, highest - 1);
  return {first, parse_whole_number(single_value(entry.children[1]), first + 1, highest)};
}

}  // namespace d2m
