#include "config/option_keys.hpp"

#include <set>

#include "config/property_section.hpp"
#include "config/syntax_section.hpp"
#include "config/values.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"
#include "model/vocabulary.hpp"

namespace d2m {
namespace {

bool has_tokens(const Property& property) {
  return property.type == Type::on_off || property.type == Type::choice || property.type == Type::action;
}

std::string token_of(const Entry& named, const Property& property, bool only_read = false) {
  if (only_read && property.switches_power && is_one_of(lower(named.key), {"warming", "cooling"}))
    return upper(named.key);
  const bool is_switch = property.type == Type::on_off;
  if (is_switch && !is_one_of(lower(named.key), {"on", "off"})) throw BadValue{"a switch has the codes on and off"};
  if (named.key == "none" || named.key.starts_with("unknown_"))
    throw BadValue{in_quotes(named.key) + " is a reserved name"};
  return is_switch ? upper(named.key) : parse_token(named.key);
}

std::string code_in(const Entry& entry, const Protocol& protocol) {
  if (!file_protocol::is_binary_file(protocol)) return in_table_case(protocol, exact_text(entry));
  auto code = checked_pattern(protocol.wiring->syntax, exact_text(entry));
  if (code.find_first_of("{=") != std::string::npos)
    throw BadValue{in_quotes(entry.text) + " is not a code, which is only bytes"};
  return code;
}

std::vector<Option> options_in(const Entry& entry, const Protocol& protocol, const Property& property, bool only_read) {
  if (!has_tokens(property)) throw BadValue{"only a switch, choice or action has codes"};
  if (entry.kind != Entry::table) throw BadValue{R"(must be a table such as { hdmi1 = "0D" })"};
  std::vector<Option> given;
  for (const auto& named : entry.children) {
    const auto token = token_of(named, property, only_read);
    const auto codes = named.kind == Entry::list ? named.children : std::vector{named};
    if (codes.empty()) throw BadValue{in_quotes(named.key) + " needs a code"};
    for (const auto& code : codes) {
      const Option option{token, code_in(code, protocol)};
      if (std::ranges::count(given, option.code, &Option::code) > 0)
        throw BadValue{"the code " + in_quotes(option.code) + " is given twice"};
      given.push_back(option);
    }
  }
  return given;
}

void read_codes(const Entry& entry, const Protocol& protocol, Property& property) {
  if (property.type == Type::action && entry.kind == Entry::quoted) {
    property.options = {{"", code_in(entry, protocol)}};
    property.own_writes.clear();
    return;
  }
  const auto given = options_in(entry, protocol, property, false);
  // A given token replaces any that it could be mistaken for, and its code is taken from any other token.
  const auto replaced = [&](const Option& old) {
    return old.token.empty() || std::ranges::any_of(given, [&](const Option& option) {
             return fold(option.token) == fold(old.token) || option.code == old.code ||
                    choice_number(property.name, option.token) == choice_number(property.name, old.token);
           });
  };
  std::erase_if(property.options, replaced);
  std::erase_if(property.own_writes, replaced);
  property.options.insert(property.options.end(), given.begin(), given.end());
}

void read_own_writes(const Entry& entry, const Protocol& protocol, Property& property) {
  const bool channel = property.is(file_protocol::Handling::channel);
  if (!protocol.from_templates) throw BadValue{"is only for protocols from a file; a list of codes may serve instead"};
  if (!has_tokens(property) && !channel) throw BadValue{"is only for a switch, choice, action or channel"};
  if (entry.kind != Entry::table) throw BadValue{R"(must be a table such as { tv = "ITVD0" })"};
  for (const auto& named : entry.children) {
    const auto& syntax = protocol.wiring->syntax;
    const Option own{token_of(named, property), checked_pattern(syntax, exact_text(named))};
    if (channel && own.token != file_protocol::two_part) throw BadValue{"a channel has only two_part here"};
    if (own.code.empty() || syntax.pattern(own.code, 1).has_value() != channel)
      throw BadValue{in_quotes(named.key) + (channel ? " needs {value}" : " needs a whole request, without {value}")};
    const auto* earlier = file_protocol::own_write(property, own.token);
    std::erase_if(property.options,
                  [&](const Option& old) { return old.token.empty() || (earlier != nullptr && old.code == *earlier); });
    std::erase_if(property.own_writes, [&](const Option& old) { return old.token == own.token; });
    property.own_writes.push_back(own);
    if (channel) continue;
    if (!lists(property.tokens(), own.token)) property.options.push_back(own);
    if (!property.writable()) property.write_code = own.code;
  }
}

void invert(Property& property, bool wanted) {
  const auto tokens = property.tokens();
  if (tokens.size() != 2) throw BadValue{"only what has two states can be inverted"};
  if (!wanted) return;
  auto details = file_protocol::details_of(property);
  for (auto* options : {&property.options, &property.own_writes, &details.read_codes, &details.unasked_codes}) {
    for (auto& option : *options) {
      if (lists(tokens, option.token)) option.token = tokens[option.token == tokens[0] ? 1 : 0];
    }
  }
  if (property.details) property.details = std::make_shared<const RowDetails>(std::move(details));
}

std::string fault_in_own_writes(const Protocol& protocol, const Property& property) {
  if (property.own_writes.empty() || property.options.empty()) return {};
  const auto tokens = property.tokens();
  const auto unstated = [&](const std::string& token) { return file_protocol::has_no_code(property, token); };
  if (property.readable() && std::ranges::all_of(tokens, unstated)) return "its read needs codes";
  if (!property.writable() || protocol.wiring->syntax.pattern(property.write_code, 1).has_value()) return {};
  for (const auto& token : tokens) {
    if (file_protocol::own_write(property, token) == nullptr)
      return in_quotes(token) + " needs a request in writes, or a write with {value}";
  }
  return {};
}

}  // namespace

void read_options(Section& section, const Protocol& protocol, Property& property) {
  section.entry("codes", [&](const Entry& entry) { read_codes(entry, protocol, property); });
  section.entry("writes", [&](const Entry& entry) { read_own_writes(entry, protocol, property); });
  section.values("remove", [&](const std::string& token) {
    if (!lists(property.tokens(), token))
      throw BadValue{"there is no " + in_quotes(token) + suggestion(token, property.tokens())};
    std::erase_if(property.options, [&](const Option& option) { return option.token == token; });
  });
  section.value("invert", [&](const std::string& text) { invert(property, parse_flag(text)); });
  if (property.type == Type::action && property.options.empty()) property.options = {{"", ""}};
}

void merge_codes(const Entry& entry, const Protocol& protocol, const Property& property, std::vector<Option>& codes) {
  const auto given = options_in(entry, protocol, property, true);
  std::erase_if(codes, [&](const Option& old) {
    return std::ranges::any_of(given,
                               [&](const Option& one) { return one.token == old.token || one.code == old.code; });
  });
  codes.insert(codes.end(), given.begin(), given.end());
}

std::string fault_in_options(const Protocol& protocol, const Property& property) {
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
  const auto width = protocol.wiring && property.writable() ? protocol.wiring->syntax.value_width : 0;
  for (const auto& option : property.options) {
    // The first code of a token is the one that is sent.
    const auto& code = std::ranges::find(property.options, option.token, &Option::token)->code;
    if (width > 0 && code.size() != width && file_protocol::own_write(property, option.token) == nullptr)
      return "the code " + in_quotes(code) + " must have " + std::to_string(width) + " characters";
  }
  return fault_in_own_writes(protocol, property);
}

std::string parse_token(std::string_view text) {
  if (!is_name(text) || lower(text) != text || lists(text, '-') || fold(text).empty()) {
    throw BadValue{in_quotes(text) + " is not a name of lower-case letters, digits and _"};
  }
  return std::string{text};
}

std::string in_table_case(const Protocol& protocol, const std::string& code) {
  if (protocol.codes == Protocol::as_written) return code;
  return protocol.codes == Protocol::upper_case ? upper(code) : lower(code);
}

}  // namespace d2m
