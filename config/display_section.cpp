#include "config/display_section.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "config/model_file.hpp"
#include "config/port.hpp"
#include "config/secret.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

void read_port(ConfiguredDisplay& display, std::string_view text, const std::filesystem::path& folder) {
  const auto* protocol = display.settings.protocol.get();
  // Without a protocol there is already a problem, and any port will do.
  const auto network = parse_network_port(text, protocol != nullptr ? protocol->tcp_port : 1);
  if (protocol != nullptr && protocol->network_only && (!network || network->mode != LineSettings::raw))
    throw BadValue{protocol->name + " has no serial form; write tcp://host"};
  display.port = network ? to_text(*network) : (folder / parse_label(text)).lexically_normal().string();
  if (!network) return;
  display.tcp = network->peer;
  display.server_mode = network->mode;
}

void read_line_keys(Section& section, ConfiguredDisplay& display) {
  section.read("baud", display.baud, parse_baud);
  section.read("parity", display.parity, parse_parity);
  section.value("data_bits", [&](const std::string& text) { display.data_bits = parse_whole_number(text, 7, 8); });
  section.value("stop_bits", [&](const std::string& text) { display.stop_bits = parse_whole_number(text, 1, 2); });
  section.read("broadcast", display.broadcast, parse_flag);
}

int parse_address(const std::string& text, const Protocol* protocol, bool inherited) {
  if (protocol == nullptr) return parse_whole_number(text, 0, 65535);
  const auto& addressing = protocol->addressing;
  if (addressing.none) {
    if (inherited || parse_integer(text) == 1) return 1;
    throw BadValue{protocol->name + " has no addresses; remove this key"};
  }
  try {
    return parse_whole_number(text, std::min(addressing.lowest, addressing.lone.value_or(addressing.lowest)),
                              addressing.highest);
  } catch (const BadValue& bad) {
    throw BadValue{bad.message + ", the range of " + protocol->name + " addresses"};
  }
}

/// Resolves a word against what `words_of` gives for the display's protocol. A key from [defaults] serves displays of
/// several protocols, so there a word that only another protocol knows is passed over.
std::optional<std::string> resolve(std::string_view word, const char* what, const Protocol* protocol, bool inherited,
                                   const std::function<std::vector<std::string>(const Protocol&)>& words_of) {
  auto candidates = protocol != nullptr ? words_of(*protocol) : std::vector<std::string>{};
  if (const auto own = std::ranges::find(candidates, fold(word), fold); own != candidates.end()) return *own;
  for (const auto& name : protocol != nullptr && !inherited ? std::vector<std::string>{} : shipped_protocol_names()) {
    for (auto& candidate : words_of(*shipped_protocol(name))) {
      if (fold(candidate) == fold(word)) return std::nullopt;
      if (!lists(candidates, candidate)) candidates.push_back(std::move(candidate));
    }
  }
  const auto owner = protocol != nullptr && !inherited ? protocol->name + " has no " : std::string{"there is no "};
  throw BadValue{owner + what + " " + in_quotes(word) + (candidates.empty() ? "" : suggestion(word, candidates))};
}

std::vector<std::string> property_names(const Protocol& protocol, bool guarded_only) {
  std::vector<std::string> names;
  for (const auto& property : protocol.properties) {
    if (!guarded_only || property.needs_allow) names.push_back(property.name);
  }
  return names;
}

void read_input_names(const Entry& entry, DisplaySettings& settings, const Protocol* protocol, bool inherited) {
  if (entry.kind != Entry::table) throw BadValue{R"(must be a table such as { hdmi1 = "Signage player" })"};
  const auto inputs = [](const Protocol& of) {
    const auto* input = find_property(of.properties, "input");
    return input != nullptr ? input->tokens() : std::vector<std::string>{};
  };
  for (const auto& named : entry.children) {
    const auto token = resolve(named.key, "input", protocol, inherited, inputs);
    const auto name = parse_label(single_value(named));
    if (fold(name).empty()) throw BadValue{"the name of " + in_quotes(named.key) + " needs a letter or digit"};
    if (parse_decimal(name)) throw BadValue{in_quotes(name) + " would be taken for an input's number; add a word"};
    if (fold(name) == "none") throw BadValue{"Home Assistant takes the name " + in_quotes(name) + " for unknown"};
    if (!token) continue;
    for (const auto& other : inputs(*protocol)) {
      const auto other_name = settings.input_names.find(other);
      const bool taken = fold(other) == fold(name) ||
                         (other_name != settings.input_names.end() && fold(other_name->second) == fold(name));
      if (taken && other != *token) throw BadValue{in_quotes(name) + " already means the input " + other};
    }
    settings.input_names[*token] = name;
  }
}

void read_property_lists(Section& section, DisplaySettings& settings, const Protocol* protocol) {
  section.entry("input_names", [&](const Entry& entry) {
    read_input_names(entry, settings, protocol, section.inherits("input_names"));
  });
  section.values("exclude", [&](const std::string& word) {
    if (fold(word) == "power") throw BadValue{"power cannot be excluded: it is how a display is known to be there"};
    const auto name = resolve(word, "property", protocol, section.inherits("exclude"),
                              [](const Protocol& of) { return property_names(of, false); });
    if (name) settings.exclude.push_back(*name);
  });
  section.values("allow", [&](const std::string& word) {
    const auto name = resolve(word, "guarded action", protocol, section.inherits("allow"),
                              [](const Protocol& of) { return property_names(of, true); });
    if (name) settings.allow.push_back(*name);
  });
}

void read_schedule_names(Section& section, DisplaySettings& settings, const std::vector<std::string>& known) {
  section.values("schedule", [&](const std::string& name) {
    auto found = std::ranges::find(known, name);
    if (found == known.end()) found = std::ranges::find(known, lower(name), lower);
    if (found != known.end()) {
      if (!lists(settings.schedules, *found)) settings.schedules.push_back(*found);
      return;
    }
    // An empty cell of an inventory takes the default, so there opting out needs a word.
    if (name.empty() || lower(name) == "none") return;
    throw BadValue{"there is no schedule " + in_quotes(name) +
                   (known.empty() ? "; each needs a table such as [schedules.office]" : suggestion(name, known))};
  });
}

void read_wake_on_lan(Section& section, DisplaySettings& settings) {
  WakeOnLan wake;
  section.value("wake_address", [&](const std::string& text) {
    const auto target = parse_host_port(text, 0);
    if (target.host.find_first_not_of("0123456789.") != std::string::npos) {
      throw BadValue{in_quotes(text) + " is not an IPv4 address such as 192.0.2.255"};
    }
    wake.address = target.host;
    if (target.port != 0) wake.ports = {target.port};
  });
  if (section.read("mac", wake.mac, parse_mac)) settings.wake_on_lan = wake;
}

/// A profile names its protocol, so a display needs only one of the two. Its own key beats the other from [defaults].
SharedProtocol read_protocol(Section& section, Library& library) {
  SharedProtocol protocol;
  SharedProtocol profile;
  section.value("protocol", [&](const std::string& text) { protocol = library.protocol(text); });
  section.value("profile", [&](const std::string& text) { profile = library.profile(text); });
  if (!section.has("profile")) return protocol;
  if (!protocol || !profile || protocol->name == profile->name || section.inherits("protocol")) return profile;
  if (section.inherits("profile")) return protocol;
  section.report("profile",
                 fmt::format("{} is a profile of {}, not of {}", profile->profile, profile->name, protocol->name));
  return nullptr;
}

/// A password from [defaults] may be meant for another protocol or port, so one that cannot be the PIN is passed over.
void check_pin(const Section& section, ConfiguredDisplay& display) {
  const auto password = std::exchange(display.settings.password, {});
  if (password.empty()) return;
  try {
    if (!display.port.empty() && (!display.tcp || display.server_mode != LineSettings::raw))
      throw BadValue{"secured mode and its PIN are only for the display's own network port, written tcp://host"};
    display.settings.password = parse_pin(password);
  } catch (const BadValue& bad) {
    if (const auto key = password_key(section); !section.inherits(key)) section.report(key, bad.message);
  }
}

/// A key from [defaults] may be meant for other displays, so it is passed over where it cannot apply.
void read_wiring(Section& section, ConfiguredDisplay& display) {
  auto& protocol = display.settings.protocol;
  const bool direct = display.tcp && display.server_mode == LineSettings::raw;
  const auto port = direct ? std::optional<int>{display.tcp->port} : std::nullopt;
  std::string wiring;
  section.value("wiring", [&](const std::string& text) {
    names_lan_wiring(text);
    if (!protocol || display.port.empty() || (section.inherits("wiring") && !direct)) return;
    with_wiring(protocol, text, port);
    wiring = text;
  });
  if (protocol) protocol = with_wiring(protocol, wiring, port);
}

void read_login(Section& section, ConfiguredDisplay& display, const std::filesystem::path& folder) {
  auto& settings = display.settings;
  settings.password = read_secret(section, "password", folder);
  section.read("username", settings.username, parse_label);
  const auto* protocol = settings.protocol.get();
  if (protocol == nullptr) return;
  const bool only_on_lan = protocol->on_lan && protocol->on_lan->has_login;
  const auto refuse = [&](const char* key) {
    if (!section.has(key) || section.inherits(key)) return;
    if (only_on_lan)
      return section.warn(key, "is not used on this port; for the display's own network port, set wiring = \"lan\"");
    section.report(key, protocol->name + " has no login that takes one");
  };
  if (!protocol->has_username) refuse("username");
  if (protocol->has_secured_mode) return check_pin(section, display);
  if (protocol->has_login) return;
  refuse("password");
  refuse("password_file");
}

}  // namespace

std::string password_key(const Section& section) {
  const bool own_password = section.has("password") && !section.inherits("password");
  return section.has("password_file") && !own_password ? "password_file" : "password";
}

ConfiguredDisplay read_display(Section& section, const std::string& id, Library& library,
                               const std::vector<std::string>& schedules) {
  ConfiguredDisplay display;
  auto& settings = display.settings;
  settings.id = id;

  settings.protocol = read_protocol(section, library);
  const auto* protocol = settings.protocol.get();
  section.value("port", [&](const std::string& text) { read_port(display, text, library.folder()); });
  read_wiring(section, display);
  read_line_keys(section, display);
  if (protocol != nullptr) settings.address = protocol->addressing.usual;
  const auto address = [&](const std::string& text) {
    return parse_address(text, protocol, section.inherits("address"));
  };
  display.address_valid = section.read("address", settings.address, address) || !section.has("address");

  section.read("name", settings.name, parse_label);
  if (settings.name.empty()) settings.name = id;
  section.read("area", settings.area, parse_label);
  section.values("groups", [&](const std::string& name) {
    if (std::ranges::find(settings.groups, name) == settings.groups.end()) settings.groups.push_back(parse_id(name));
  });

  if (protocol != nullptr) {
    settings.reply_timeout = display.tcp ? protocol->tcp_reply_timeout : protocol->serial_reply_timeout;
    settings.warmup = protocol->warmup;
    settings.dialect = protocol->dialect;
  }
  read_dialect(section, protocol, settings.dialect);
  read_login(section, display, library.folder());
  section.read("reply_timeout", settings.reply_timeout, parse_positive_duration);
  section.read("command_timeout", settings.command_timeout, parse_positive_duration);
  section.read("warmup", settings.warmup, parse_duration);
  section.read("poll_status", settings.poll_status, parse_positive_duration);
  section.read("poll_settings", settings.poll_settings, parse_duration);
  section.read("poll_diagnostics", settings.poll_diagnostics, parse_duration);
  section.value("max_temperature",
                [&](const std::string& text) { settings.max_temperature = parse_whole_number(text, 0, 200); });
  section.read("auto_notification", settings.auto_notification, parse_flag);
  read_schedule_names(section, settings, schedules);
  section.read("watts", settings.watts, parse_watts);
  section.read("standby_watts", settings.standby_watts, parse_watts);
  read_wake_on_lan(section, settings);
  read_property_lists(section, settings, protocol);
  section.report_unknown_keys();
  return display;
}

}  // namespace d2m
