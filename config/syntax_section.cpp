#include "config/syntax_section.hpp"

#include "config/forms_section.hpp"
#include "config/values.hpp"
#include "drivers/file_protocol/byte_notation.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using file_protocol::Syntax;

constexpr std::size_t longest_pattern = 256;
constexpr std::size_t most_in_a_list = 32;

template <typename Make>
auto or_bad_value(const Make& make) {
  try {
    return make();
  } catch (const std::invalid_argument& error) {
    throw BadValue{error.what()};
  }
}

/// For a key of format 2.
void later_entry(Section& section, const Syntax& syntax, const std::string& key,
                 const std::function<void(const Entry&)>& use) {
  section.entry(key, [&](const Entry& entry) {
    if (allows(section, syntax, key)) use(entry);
  });
}

std::vector<std::string> words_in(const Entry& entry) {
  std::vector<std::string> words;
  for (const auto& word : one_or_more(entry)) {
    if (words.emplace_back(exact_text(word)).empty()) throw BadValue{"must not be empty"};
  }
  return words;
}

void read_lines(Section& section, Syntax& syntax) {
  for (const auto& [key, target] : {std::pair{"request_start", &syntax.request_start},
                                    {"terminator", &syntax.terminator},
                                    {"reply_start", &syntax.reply_start},
                                    {"reply_terminator", &syntax.reply_terminator}}) {
    section.entry(key, [text = target](const Entry& entry) { *text = exact_text(entry); });
  }
  if (syntax.terminator.empty()) section.report("terminator", "must not be empty");
  later_entry(section, syntax, "request_prefix", [&](const Entry& entry) {
    syntax.request_prefix = checked_pattern(syntax, exact_text(entry));
    if (syntax.pattern(syntax.request_prefix, 1).has_value()) throw BadValue{"has no {value}"};
  });
  later_entry(section, syntax, "reply_prefix", [&](const Entry& entry) { syntax.reply_prefix = exact_text(entry); });
  later_entry(section, syntax, "skip", [&](const Entry& entry) { syntax.skip = words_in(entry); });
  later_entry(section, syntax, "prompt", [&](const Entry& entry) {
    syntax.prompt = exact_text(entry);
    if (!syntax.prompt.empty()) syntax.skip.push_back(syntax.prompt);
  });
  later_entry(section, syntax, "unterminated", [&](const Entry& entry) { syntax.unterminated = words_in(entry); });
  later_entry(section, syntax, "escape", [&](const Entry& entry) {
    syntax.escape = exact_text(entry);
    if (syntax.escape.size() != 1) throw BadValue{"must be one character"};
  });
  later_entry(section, syntax, "width",
              [&](const Entry& entry) { syntax.width = parse_whole_number(single_value(entry), 2, 256); });
  later_entry(section, syntax, "request_width",
              [&](const Entry& entry) { syntax.request_width = parse_whole_number(single_value(entry), 2, 256); });
  later_entry(section, syntax, "value_width",
              [&](const Entry& entry) { syntax.value_width = parse_whole_number(single_value(entry), 1, 16); });
  later_entry(section, syntax, "open_ended", [&](const Entry& entry) { syntax.open_ended = exact_text(entry); });
  later_entry(section, syntax, "telnet", [&](const Entry& entry) { syntax.telnet = parse_flag(single_value(entry)); });
  later_entry(section, syntax, "case_sensitive", [&](const Entry& entry) {
    syntax.spelling = parse_flag(single_value(entry)) ? file_protocol::Spelling::exact : file_protocol::Spelling::loose;
  });
  later_entry(section, syntax, "lone_id", [&](const Entry& entry) { syntax.lone_id_text = exact_text(entry); });
}

void read_frames(Section& section, Syntax& syntax) {
  section.value("byte_order", [&](const std::string& text) {
    if (!is_one_of(lower(text), {"big", "little"})) throw BadValue{"must be big or little"};
    syntax.little_endian = lower(text) == "little";
  });
  section.entry("hex_text", [&](const Entry& entry) {
    syntax.hex_text = exact_text(entry);
    if (syntax.hex_text.find_first_not_of("\r\n") != std::string::npos)
      throw BadValue{R"(must be the line ending of a request, such as "\r\n")"};
  });
  for (const auto& [key, target] : {std::pair{"request", &syntax.request_layouts}, {"reply", &syntax.reply_layouts}}) {
    section.entry(key, [&, layouts = target](const Entry& entry) {
      layouts->clear();
      for (const auto& text : words_in(entry))
        layouts->push_back(or_bad_value([&] { return file_protocol::Layout{text, syntax.little_endian}; }));
    });
    if (target->empty() && !section.has(key))
      section.report(key, R"(missing; a frame such as "AA {length} [..] {sum}")");
  }
}

/// The keys of [lan] are those of [text] or [binary], and change what that says.
void read_syntax(Section& section, Syntax& syntax) {
  syntax.is_binary() ? read_frames(section, syntax) : read_lines(section, syntax);
  read_answers(section, syntax, syntax);
  later_entry(section, syntax, "silent_writes",
              [&](const Entry& entry) { syntax.silent_writes = parse_flag(single_value(entry)); });
  later_entry(section, syntax, "acknowledges_reads",
              [&](const Entry& entry) { syntax.acknowledges_reads = parse_flag(single_value(entry)); });
  later_entry(section, syntax, "reply_form",
              [&](const Entry& entry) { syntax.reply_form = parse_whole_number(single_value(entry), 1, 8) - 1; });
  later_entry(section, syntax, "usual_reply", [&](const Entry& entry) {
    syntax.usual_replies = words_in(entry);
    if (syntax.usual_replies.empty()) throw BadValue{"needs a pattern"};
    for (auto& reply : syntax.usual_replies) {
      reply = checked_pattern(syntax, reply);
      if (!syntax.pattern(reply, 1).has_value()) throw BadValue{"needs {value}"};
    }
  });
  later_entry(section, syntax, "prepare", [&](const Entry& entry) {
    syntax.prepare = words_in(entry);
    for (auto& request : syntax.prepare) {
      request = checked_pattern(syntax, request);
      or_bad_value([&] { return syntax.request_frame(syntax.pattern(request, 1).with_code({}), 1); });
    }
  });
}

const logins::Kind* parse_login(const std::string& name) {
  if (lower(name) == "none") return nullptr;
  std::vector<std::string> names{"none"};
  for (const auto& kind : logins::kinds()) {
    if (kind.name == lower(name)) return &kind;
    names.push_back(kind.name);
  }
  throw BadValue{"unknown login " + in_quotes(name) + suggestion(name, names)};
}

}  // namespace

void read_serial_wiring(Section& root, Protocol& protocol, int format) {
  file_protocol::Wiring wiring;
  auto& syntax = wiring.syntax;
  syntax.format = format;
  syntax.has_addresses = !protocol.addressing.none;
  syntax.lone_id = protocol.addressing.lone;
  syntax.silent_in_standby = format > 1 && protocol.silent_in_standby;
  if (root.has("binary") && allows(root, syntax, "binary")) syntax.spelling = file_protocol::Spelling::hex;
  if (root.has("binary") && root.has("text")) root.report("text", "a protocol has [text] or [binary], not both");
  auto text = root.child("text");
  auto binary = root.child("binary");
  auto& section = syntax.is_binary() ? binary : text;
  read_syntax(section, syntax);
  section.report_unknown_keys();
  read_forms(root, syntax);
  later_entry(root, syntax, "broadcast_address", [&](const Entry& entry) {
    const auto& addressing = protocol.addressing;
    const auto id = parse_whole_number(single_value(entry), 0, 65535);
    if (addressing.none || (id >= addressing.lowest && id <= addressing.highest))
      throw BadValue{"needs addresses, and must lie outside them"};
    syntax.broadcast_id = id;
  });
  file_protocol::equip(protocol, std::make_shared<const file_protocol::Wiring>(std::move(wiring)));
}

void read_lan_wiring(Section& root, Protocol& protocol) {
  auto section = root.child("lan");
  if (!root.has("lan")) return;
  if (!protocol.from_templates) return root.report("lan", "is only for protocols from a file");
  auto serial = *protocol.wiring;
  if (!allows(root, serial.syntax, "lan")) return;
  auto lan = protocol.lan_wiring ? *protocol.lan_wiring : serial;
  section.read("login", lan.login, parse_login);
  read_syntax(section, lan.syntax);
  section.report_unknown_keys();
  serial.login_elsewhere = lan.login;
  protocol.lan_wiring = std::make_shared<const file_protocol::Wiring>(std::move(lan));
  file_protocol::equip(protocol, std::make_shared<const file_protocol::Wiring>(std::move(serial)));
}

void read_answers(Section& section, const Syntax& syntax, file_protocol::Answers& answers) {
  for (const auto& [name, target] : {std::pair{"accepted", &answers.accepted},
                                     {"refused", &answers.refused},
                                     {"not_now", &answers.not_now},
                                     {"unsupported", &answers.unsupported},
                                     {"resend", &answers.resend},
                                     {"wait", &answers.wait}}) {
    if (is_one_of(name, {"resend", "wait"}) && section.has(name) && !allows(section, syntax, name)) {
      section.entry(name, [](const Entry&) {});
      continue;
    }
    if (section.has(name)) target->clear();
    section.values(name, [&, patterns = target](const std::string& text) {
      if (syntax.format > 1 && patterns->size() == most_in_a_list) throw BadValue{"may have 32 patterns"};
      if (syntax.pattern(patterns->emplace_back(checked_pattern(syntax, text)), 1, "REQUEST").is_bare())
        throw BadValue{"needs some fixed text, or it would match every reply"};
    });
  }
}

std::string checked_pattern(const Syntax& syntax, const std::string& text) {
  if (syntax.format > 1 && text.size() > longest_pattern) throw BadValue{"may have 256 characters"};
  return or_bad_value([&] {
    auto pattern = syntax.is_binary() ? file_protocol::hex_template(text) : text;
    if (syntax.pattern(pattern, 1).has_gaps() && syntax.format == 1) throw BadValue{"{any} needs format = 2"};
    return pattern;
  });
}

bool allows(const Section& section, const Syntax& syntax, const std::string& key) {
  if (syntax.format == 1) section.report(key, "needs format = 2 at the top of the protocol's file");
  return syntax.format > 1;
}

std::vector<Entry> one_or_more(const Entry& entry) {
  if (entry.kind != Entry::list) return {entry};
  if (entry.children.size() > most_in_a_list) throw BadValue{"may list 32"};
  return entry.children;
}

}  // namespace d2m
