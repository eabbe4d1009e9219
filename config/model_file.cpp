#include "config/model_file.hpp"

#include "config/property_section.hpp"
#include "config/text_file.hpp"
#include "config/trial.hpp"
#include "config/values.hpp"
#include "drivers/catalogue.hpp"
#include "drivers/text_protocol/text_protocol.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

void read_link_keys(Section& root, Protocol& protocol) {
  root.value("format", [](const std::string& text) {
    if (text != "1") throw BadValue{"this release reads format 1 only; upgrade display2mqtt"};
  });
  root.read("summary", protocol.summary, parse_label);
  root.read("baud", protocol.baud, parse_baud);
  root.value("tcp_port", [&](const std::string& text) { protocol.tcp_port = parse_whole_number(text, 1, 65535); });
  if (root.read("reply_timeout", protocol.serial_reply_timeout, parse_positive_duration)) {
    protocol.tcp_reply_timeout = protocol.serial_reply_timeout;
  }
  root.read("gap", protocol.pacing.gap, parse_duration);
  root.read("resend_delay", protocol.pacing.resend_delay, parse_duration);
  root.read("warmup", protocol.warmup, parse_duration);
  root.read("silent_in_standby", protocol.silent_in_standby, parse_flag);
}

text_protocol::Syntax read_syntax(Section section) {
  text_protocol::Syntax syntax;
  for (const auto& [key, target] : {std::pair{"request_start", &syntax.request_start},
                                    {"terminator", &syntax.terminator},
                                    {"reply_start", &syntax.reply_start},
                                    {"reply_terminator", &syntax.reply_terminator}}) {
    section.entry(key, [text = target](const Entry& entry) { *text = exact_text(entry); });
  }
  if (syntax.terminator.empty()) section.report("terminator", "must not be empty");
  for (const auto& [key, target] : {std::pair{"accepted", &syntax.accepted},
                                    {"refused", &syntax.refused},
                                    {"not_now", &syntax.not_now},
                                    {"unsupported", &syntax.unsupported}}) {
    section.values(key, [patterns = target](const std::string& text) {
      if (checked_template(text).is_bare()) throw BadValue{"needs some fixed text, or it would match every reply"};
      patterns->push_back(text);
    });
  }
  section.report_unknown_keys();
  return syntax;
}

std::optional<Protocol> start_text_protocol(Section& root, const std::string& name) {
  if (root.has("protocol")) {
    root.report("protocol", "this file is a profile; name it in a display's profile, not its protocol");
    return std::nullopt;
  }
  Protocol protocol{.name = name, .addressing = {.none = true}, .from_templates = true};
  if (find_protocol(name) != nullptr) root.report({}, "a built-in protocol has this name; rename the file");
  root.entry("addresses", [&](const Entry& entry) {
    const auto [lowest, highest] = parse_range(entry, 0, 65535);
    protocol.addressing = {lowest, highest};
  });
  text_protocol::equip(protocol, read_syntax(root.child("text")));
  return protocol;
}

std::optional<Protocol> start_profile(Section& root, const std::string& name, Library& bases) {
  SharedProtocol base;
  root.value("protocol", [&](const std::string& text) { base = bases.protocol(text); });
  if (!root.has("protocol")) {
    root.report("protocol", root.has("text")
                                ? "this file is a protocol; name it in a display's protocol, not its profile"
                                : "missing; the protocol that this profile changes");
  }
  if (!base) return std::nullopt;
  auto protocol = *base;
  protocol.profile = name;
  read_dialect(root, base.get(), protocol.dialect);
  root.values("remove", [&](const std::string& word) {
    if (word == "power") throw BadValue{"power cannot be removed: it is how a display is known to be there"};
    protocol.removed.push_back(parse_property(protocol, word).name);
  });
  return protocol;
}

void put_power_first(Protocol& protocol, const Section& properties) {
  const auto power = std::ranges::find_if(protocol.properties, &Property::switches_power);
  if (power == protocol.properties.end() || !power->readable()) {
    return properties.report("power", "needs a power switch with a read, which is how a display is known to be there");
  }
  std::rotate(protocol.properties.begin(), power, power + 1);
}

SharedProtocol read_document(const std::string& source, const std::string& name, Library* bases, Problems& problems) {
  const auto document = parse_toml(source);
  Section root{&document, {}, problems};
  auto protocol = bases != nullptr ? start_profile(root, name, *bases) : start_text_protocol(root, name);
  if (!protocol) return nullptr;
  const auto base_source = protocol->source;
  protocol->source += name + source;
  read_link_keys(root, *protocol);
  const auto properties = root.child("properties");
  const auto is_base = [&](const SharedProtocol& one) {
    return one->name == protocol->name && one->source == base_source;
  };
  read_properties(properties, *protocol, bases != nullptr && std::ranges::any_of(shipped_protocols(), is_base));
  if (problems.empty()) put_power_first(*protocol, properties);

  // Only a table that is right on its face can be tried.
  const bool sound = problems.empty();
  for (const auto& entry : properties.entries()) {
    const auto objection = sound ? try_property(*protocol, *find_property(protocol->properties, entry.key)) : "";
    if (!objection.empty()) properties.report(entry.key, objection);
  }
  root.entry("examples", [&, tried = problems.empty()](const Entry& entry) {
    if (entry.kind != Entry::list) throw BadValue{"each example is a table of its own, written [[examples]]"};
    for (const auto& example : entry.children) {
      if (tried) try_example(*protocol, {&example, "examples", problems});
    }
  });
  root.report_unknown_keys();
  return problems.empty() ? std::make_shared<const Protocol>(std::move(*protocol)) : nullptr;
}

}  // namespace

SharedProtocol read_model_file(std::string_view content, const std::string& file, Library* bases, Problems& problems) {
  Problems own;
  SharedProtocol protocol;
  try {
    const auto name = printable(std::filesystem::path{file}.stem().string());
    protocol = read_document(decode_text(content), name, bases, own);
  } catch (const BadValue& bad) {
    own.push_back({{}, bad.line, {}, bad.message});
  }
  for (auto& problem : own)
    problems.push_back({file, problem.line, std::move(problem.key), std::move(problem.message)});
  return protocol;
}

bool names_a_protocol(std::string_view content) {
  try {
    Problems unused;
    const auto document = parse_toml(decode_text(content));
    return Section{&document, {}, unused}.has("protocol");
  } catch (const BadValue&) {
    return false;  // reading it as either kind will say what is wrong
  }
}

void read_dialect(Section& section, const Protocol* protocol, Dialect& dialect) {
  const auto only_for = [&](const char* key, const std::string& owner) {
    if (protocol != nullptr && protocol->name != owner && !section.inherits(key))
      throw BadValue{"is only for " + owner};
  };
  section.value("id_digits", [&](const std::string& text) {
    only_for("id_digits", "lg");
    dialect.id_digits = parse_whole_number(text, 1, 4);
  });
  section.value("group_byte", [&](const std::string& text) {
    only_for("group_byte", "philips-sicp");
    dialect.group_byte = parse_flag(text);
  });
}

}  // namespace d2m
