#include "config/model_file.hpp"

#include "config/port.hpp"
#include "config/property_section.hpp"
#include "config/scan_section.hpp"
#include "config/syntax_section.hpp"
#include "config/text_file.hpp"
#include "config/trial.hpp"
#include "config/values.hpp"
#include "drivers/catalogue.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

int read_format(Section& root) {
  int format = 1;
  root.value("format", [&](const std::string& text) {
    if (!is_one_of(text, {"1", "2"})) throw BadValue{"this release reads formats 1 and 2; upgrade display2mqtt"};
    format = text == "1" ? 1 : 2;
  });
  return format;
}

void read_link_keys(Section& root, Protocol& protocol) {
  root.read("summary", protocol.summary, parse_label);
  root.read("baud", protocol.baud, parse_baud);
  root.read("parity", protocol.format.parity, parse_parity);
  root.value("data_bits", [&](const std::string& text) { protocol.format.data_bits = parse_whole_number(text, 7, 8); });
  root.value("stop_bits", [&](const std::string& text) { protocol.format.stop_bits = parse_whole_number(text, 1, 2); });
  root.value("tcp_port", [&](const std::string& text) { protocol.tcp_port = parse_whole_number(text, 1, 65535); });
  if (root.read("reply_timeout", protocol.serial_reply_timeout, parse_positive_duration)) {
    protocol.tcp_reply_timeout = protocol.serial_reply_timeout;
  }
  root.read("gap", protocol.pacing.gap, parse_duration);
  root.read("resend_delay", protocol.pacing.resend_delay, parse_duration);
  root.read("warmup", protocol.warmup, parse_duration);
  root.read("silent_in_standby", protocol.silent_in_standby, parse_flag);
}

std::optional<Protocol> start_protocol(Section& root, const std::string& name) {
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
  root.value("lone_address", [&](const std::string& text) {
    const auto lone = parse_whole_number(text, 0, 65535);
    if (protocol.addressing.none || lone != protocol.addressing.lowest - 1)
      throw BadValue{"must be the number just below addresses"};
    protocol.addressing.lone = protocol.addressing.usual = lone;
  });
  root.read("network_only", protocol.network_only, parse_flag);
  return protocol;
}

std::optional<Protocol> start_profile(Section& root, const std::string& name, Library& bases) {
  SharedProtocol base;
  root.value("protocol", [&](const std::string& text) { base = bases.protocol(text); });
  if (!root.has("protocol")) {
    root.report("protocol", root.has("text") || root.has("binary")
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

/// On the profile's model, their commands may mean something else.
void silence_removed_rows(Protocol& protocol) {
  if (protocol.wiring->syntax.format == 1) return;
  for (auto& row : protocol.properties) {
    if (!lists(protocol.removed, row.name)) continue;
    row.read_code.clear();
    row.write_code.clear();
    row.details.reset();
  }
}

SharedProtocol with_lan_wiring(Protocol protocol) {
  protocol.on_lan.reset();
  // A reload tells the two apart by this.
  protocol.source += "\nwiring = lan";
  file_protocol::equip(protocol, protocol.lan_wiring);
  return std::make_shared<const Protocol>(std::move(protocol));
}

SharedProtocol read_document(const std::string& source, const std::string& name, Library* bases, Problems& problems) {
  const auto document = parse_toml(source);
  Section root{&document, {}, problems};
  auto protocol = bases != nullptr ? start_profile(root, name, *bases) : start_protocol(root, name);
  if (!protocol) return nullptr;
  const bool on_built_in = bases != nullptr && is_shipped(*protocol);
  protocol->source += name + source;
  const auto format = read_format(root);
  read_link_keys(root, *protocol);
  if (bases == nullptr) read_serial_wiring(root, *protocol, format);
  read_lan_wiring(root, *protocol);
  const auto properties = root.child("properties");
  read_properties(properties, *protocol, on_built_in);
  if (problems.empty()) put_power_first(*protocol, properties);
  if (protocol->from_templates) {
    silence_removed_rows(*protocol);
    file_protocol::equip(*protocol, protocol->wiring);
  }
  if (bases == nullptr) read_scan_rules(root.child("scan"), *protocol);
  if (protocol->lan_wiring) protocol->on_lan = with_lan_wiring(*protocol);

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
