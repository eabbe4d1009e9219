#include "config/row_details.hpp"

#include "config/forms_section.hpp"
#include "config/option_keys.hpp"
#include "config/property_section.hpp"
#include "config/syntax_section.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using file_protocol::Syntax;

/// Reads the keys of format 2 into a copy of the row's details, which profiles share until then.
class DetailKeys {
 public:
  DetailKeys(Section& section, const Protocol& protocol, Property& property)
      : section_{section},
        protocol_{protocol},
        syntax_{protocol.wiring->syntax},
        row_{property},
        details_{file_protocol::details_of(property)} {}

  void read_templates() {
    entry("with", [this](const Entry& given) { share_read_of(parse_property(protocol_, single_value(given))); });
    entry("toggles", [this](const Entry& given) { details_.toggles = parse_flag(single_value(given)); });
    const auto& forms = syntax_.forms;
    section_.entry("read", [&](const Entry& given) {
      const auto text = exact_text(given);
      const bool formed = is_bare_code(forms.read, text);
      row_.read_code = checked_pattern(syntax_, formed ? with_code(forms.read, text) : text);
      if (formed && !forms.reply.empty()) set_replies(patterns_for(forms.reply, text));
      if (has_value(row_.read_code)) throw BadValue{"a read has no {value}"};
    });
    section_.entry("write", [&](const Entry& given) {
      const auto text = exact_text(given);
      const bool formed = is_bare_code(forms.write, text);
      row_.write_code = checked_pattern(syntax_, formed ? with_code(forms.write, text) : text);
      if (formed && !forms.write_reply.empty()) details_.write_replies = patterns_for(forms.write_reply, text);
      if (!row_.writable()) details_.write_replies.clear();
      const bool needs_value = row_.writable() && row_.type != Type::action && !details_.toggles;
      if (needs_value && !has_value(row_.write_code)) throw BadValue{"needs {value}"};
    });
    if (row_.reply_code.empty()) set_replies(syntax_.usual_replies);
    section_.entry("reply", [this](const Entry& given) { read_replies(given); });
    entry("write_reply", [this](const Entry& given) { read_write_replies(given); });
    entry("sent_to", [this](const Entry& given) { details_.sent_to = exact_text(given); });
    if (!details_.sent_to.empty()) replace_id();
    if (details_.toggles && (row_.type != Type::on_off || !row_.readable()))
      section_.report("toggles", "is only for a switch with a read");
    keep();
  }

  void read_details() {
    if (syntax_.format > 1) read_answers(section_, syntax_, details_.answers);
    if (!details_.answers.accepted.empty()) details_.write_replies.clear();
    entry("read_codes", [this](const Entry& given) { merge_codes(given, protocol_, row_, details_.read_codes); });
    entry("unasked_codes", [this](const Entry& given) { merge_codes(given, protocol_, row_, details_.unasked_codes); });
    entry("otherwise", [this](const Entry& given) { read_otherwise(single_value(given)); });
    entry("unasked", [this](const Entry& given) {
      details_.unasked = checked_pattern(syntax_, exact_text(given));
      if (details_.unasked.empty()) return;
      if (!has_value(details_.unasked) || syntax_.pattern(details_.unasked, 1).is_bare())
        throw BadValue{"needs {value} and some fixed text"};
    });
    // What is only announced is also announced in standby.
    if (section_.has("unasked") && !row_.readable() && !row_.writable()) row_.stale_in_standby = false;
    entry("at", [this](const Entry& given) { read_place(given); });
    entry("flags", [this](const Entry& given) { details_.flags = parse_flag(single_value(given)); });
    entry("signed", [this](const Entry& given) { details_.is_signed = parse_flag(single_value(given)); });
    entry("encoding", [this](const Entry& given) { read_encoding(lower(single_value(given))); });
    entry("scale", [this](const Entry& given) { read_scale(given); });
    entry("step", [this](const Entry& given) {
      if (row_.type != Type::level) throw BadValue{"is only for a level"};
      row_.step = parse_whole_number(single_value(given), 1, static_cast<int>(row_.max - row_.min));
      if ((row_.max - row_.min) % row_.step != 0) throw BadValue{"must divide the range"};
    });
    entry("rounds_to", [this](const Entry& given) {
      if (row_.type != Type::level) throw BadValue{"is only for a level"};
      row_.rounding = parse_whole_number(single_value(given), 1, static_cast<int>(row_.max - row_.min));
    });
    entry("timeout", [this](const Entry& given) {
      details_.timeout = parse_positive_duration(single_value(given));
      if (!row_.writable() || details_.timeout > 3min) throw BadValue{"is for a write, and at most 3m"};
    });
    entry("phase", [this](const Entry& given) { read_phase(given); });
    check_tokens("read_codes", details_.read_codes);
    check_tokens("unasked_codes", details_.unasked_codes);
    keep();
  }

 private:
  void entry(const std::string& key, const std::function<void(const Entry&)>& use) {
    section_.entry(key, [&](const Entry& given) {
      if (allows(section_, syntax_, key)) use(given);
    });
  }

  void keep() {
    if (syntax_.format > 1) row_.details = std::make_shared<const RowDetails>(details_);
  }

  bool has_value(const std::string& pattern) const { return syntax_.pattern(pattern, 1).has_value(); }

  static bool is_bare_code(const std::string& form, const std::string& text) {
    return !form.empty() && !text.empty() && !lists(text, '{');
  }

  std::vector<std::string> patterns_for(std::vector<std::string> forms, const std::string& code) const {
    for (auto& form : forms) form = checked_pattern(syntax_, with_code(form, code));
    return forms;
  }

  void read_write_replies(const Entry& given) {
    if (!row_.writable()) throw BadValue{"needs a write"};
    details_.write_replies.clear();
    for (const auto& one : one_or_more(given)) {
      if (!has_value(details_.write_replies.emplace_back(checked_pattern(syntax_, exact_text(one)))))
        throw BadValue{"needs {value}"};
    }
  }

  /// Such a request reaches every display on the line, so it is for one that is connected alone.
  void replace_id() {
    row_.command_line_only = true;
    if (syntax_.is_binary() || row_.switches_power || !std::ranges::all_of(details_.sent_to, is_alphanumeric))
      return section_.report("sent_to", "takes letters and digits, in a text protocol, and is not for power");
    bool replaced = false;
    for (auto* request : {&row_.read_code, &row_.write_code}) {
      const auto at = request->find("{id");
      if (at == std::string::npos) continue;
      request->replace(at, request->find('}', at) + 1 - at, details_.sent_to);
      replaced = true;
    }
    if (!replaced && section_.has("sent_to")) section_.report("sent_to", "needs {id} in the read or the write");
  }

  void share_read_of(const Property& other) {
    if (!other.readable() || &other == &row_) throw BadValue{"must name an earlier property that has a read"};
    row_.read_code = other.read_code;
    row_.reply_code = other.reply_code;
    details_.other_replies = file_protocol::details_of(other).other_replies;
  }

  void read_replies(const Entry& given) {
    if (given.kind == Entry::list && !allows(section_, syntax_, "reply")) return;
    std::vector<std::string> patterns;
    for (const auto& one : one_or_more(given)) {
      if (!has_value(patterns.emplace_back(checked_pattern(syntax_, exact_text(one)))) && row_.readable())
        throw BadValue{"needs {value}"};
    }
    if (patterns.empty()) throw BadValue{"needs a pattern"};
    set_replies(patterns);
  }

  void set_replies(const std::vector<std::string>& patterns) {
    row_.reply_code = patterns.front();
    details_.other_replies.assign(patterns.begin() + 1, patterns.end());
  }

  void read_otherwise(const std::string& token) {
    if (row_.type != Type::choice || row_.writable()) throw BadValue{"is only for a choice that cannot be written"};
    details_.otherwise = parse_token(token);
    if (lists(row_.tokens(), token)) return;
    // The table lists what a choice can be, and this token has no code to be listed with.
    if (details_.read_codes.empty()) details_.read_codes = row_.options;
    row_.options.insert(token == "ok" ? row_.options.begin() : row_.options.end(), {token, "{" + token + "}"});
  }

  void read_place(const Entry& given) {
    const auto single = given.kind == Entry::list ? 0 : parse_whole_number(single_value(given), 1, 48);
    const auto [first, last] = single > 0 ? std::pair{single, single} : parse_range(given, 1, 48);
    const std::size_t characters = syntax_.is_binary() ? 2 : 1;
    details_.first = characters * (first - 1);
    details_.count = characters * (last - first + 1);
  }

  void read_encoding(const std::string& name) {
    const std::vector<std::string> names{"plain", "hex_digits", "mac", "version"};
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) throw BadValue{"unknown " + in_quotes(name) + suggestion(name, names)};
    details_.form = static_cast<RowDetails::Form>(found - names.begin());
    if (!syntax_.is_binary() || (row_.type == Type::text) != (details_.form >= RowDetails::mac))
      throw BadValue{"in a binary protocol, hex_digits is for a number, and mac and version are for a text"};
  }

  void read_scale(const Entry& given) {
    if (row_.type != Type::level && row_.type != Type::count) throw BadValue{"is only for a level or number"};
    if (given.kind != Entry::list || given.children.size() != 2)
      throw BadValue{"must be two numbers, such as [255, 100] where the display's 255 is our 100"};
    details_.on_wire = parse_whole_number(single_value(given.children[0]), 1, 100000);
    details_.for_users = parse_whole_number(single_value(given.children[1]), 1, 100000);
  }

  void read_phase(const Entry& given) {
    if (!row_.switches_power || given.kind != Entry::table)
      throw BadValue{"is a table of power, with read, reply and read_codes"};
    Section section{&given, "properties.power.phase", section_.problems()};
    auto phase = on_off("power");
    DetailKeys keys{section, protocol_, phase};
    keys.read_templates();
    if (!section.has("phase")) keys.read_details();
    section.report_unknown_keys();
    if (!phase.readable() || phase.writable() || keys.details_.read_codes.empty())
      throw BadValue{"needs read and read_codes, and has no write"};
    details_.phase = std::make_shared<const Property>(std::move(phase));
  }

  /// A token that a profile has removed goes from these lists too.
  void check_tokens(const std::string& key, std::vector<Option>& codes) const {
    const auto tokens = row_.tokens();
    const auto is_stray = [&](const Option& option) {
      const bool phase =
          row_.switches_power && is_one_of(option.token, {file_protocol::warming, file_protocol::cooling});
      return !phase && !lists(tokens, option.token);
    };
    const auto stray = std::ranges::find_if(codes, is_stray);
    if (stray != codes.end() && section_.has(key) && !section_.has("remove"))
      section_.report(key, in_quotes(stray->token) + " is not among codes or writes");
    std::erase_if(codes, is_stray);
  }

  Section& section_;
  const Protocol& protocol_;
  const Syntax& syntax_;
  Property& row_;
  RowDetails details_;
};

}  // namespace

void read_templates(Section& section, const Protocol& protocol, Property& property) {
  DetailKeys{section, protocol, property}.read_templates();
}

void read_details(Section& section, const Protocol& protocol, Property& property) {
  DetailKeys{section, protocol, property}.read_details();
}

}  // namespace d2m
