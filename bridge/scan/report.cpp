#include "bridge/scan/report.hpp"

#include <fmt/core.h>

#include "config/port.hpp"
#include "model/labels.hpp"
#include "model/text.hpp"
#include "topics/json.hpp"

namespace d2m::scan {
namespace {

/// A string as JSON writes it is one in TOML too.
std::string key_line(std::string_view key, const Json& value) { return fmt::format("{} = {}\n", key, dump(value)); }

std::string id_for(const Candidate& candidate, std::string place, bool chain) {
  constexpr std::size_t longest_part = 28;
  auto id = candidate.protocol->name.substr(0, longest_part) + "-" + place.substr(0, longest_part);
  std::ranges::replace_if(id, std::not_fn(is_alphanumeric), '-');
  return chain ? fmt::format("{}-{}", id, candidate.address) : id;
}

std::string remarks_on(const Finding& display) {
  std::string remarks;
  for (const auto& [name, text] : display.identity) remarks += fmt::format("# {}: {}\n", label(name), printable(text));
  if (display.on) remarks += fmt::format("# Power: {}\n", *display.on ? "on" : "standby");
  if (!display.alternatives.empty()) remarks += fmt::format("# It may also be: {}\n", join(display.alternatives));
  if (!display.obstacle.empty()) remarks += fmt::format("# To do: {}\n", display.obstacle);
  return remarks;
}

std::string table_for(const Finding& display, const Survey& survey, const Target& target) {
  const auto& [protocol, dialect, address] = display.candidate;
  auto table = fmt::format("[displays.{}]\n", id_for(display.candidate, target.place, survey.displays.size() > 1));
  table += remarks_on(display);
  const bool profile = !protocol->profile.empty();
  const auto file = std::ranges::find_if(target.search.files, [&display](const auto& entry) {
    return entry.first == display.candidate.protocol || entry.first->on_lan == display.candidate.protocol;
  });
  const auto& name = profile ? protocol->profile : protocol->name;
  table += key_line(profile ? "profile" : "protocol", file != target.search.files.end() ? file->second : name);
  const bool telnet = survey.symptoms.found_telnet;
  table += key_line("port", telnet ? to_text(NetworkPort{*target.search.tcp, LineSettings::telnet}) : target.port);
  if (!survey.symptoms.advice.empty()) table += fmt::format("# To do: {}\n", survey.symptoms.advice);
  const bool lan_by_default = target.search.is_direct() && target.search.tcp->port == protocol->tcp_port;
  if (protocol->lan_wiring && !telnet && protocol->is_on_lan() != lan_by_default)
    table += key_line("wiring", protocol->is_on_lan() ? "lan" : "serial");
  if (survey.baud != 0) table += key_line("baud", survey.baud);
  if (survey.baud != 0 && protocol->format.parity != CharacterFormat::none)
    table += key_line("parity", to_text(protocol->format.parity));
  if (!protocol->addressing.none) table += key_line("address", address);
  if (dialect.id_digits != protocol->dialect.id_digits) table += key_line("id_digits", dialect.id_digits);
  if (dialect.group_byte != protocol->dialect.group_byte) table += key_line("group_byte", dialect.group_byte);
  return table;
}

}  // namespace

std::string tables_for(const Survey& survey, const Target& target) {
  std::vector<std::string> tables;
  tables.reserve(survey.displays.size());
  for (const auto& display : survey.displays) tables.push_back(table_for(display, survey, target));
  const auto& protocol = *survey.displays.front().candidate.protocol;
  for (const auto* model : models_of(protocol)) {
    if (model != &protocol) tables.back() += fmt::format("# profile = \"{}\"  # {}\n", model->profile, model->summary);
  }
  return join(tables, "\n");
}

std::string advice_for(const Symptoms& symptoms, const Search& search) {
  std::string advice;
  const auto add = [&advice](const std::string& point) { advice += "  - " + point + "\n"; };
  if (!symptoms.login.empty()) {
    add(fmt::format("The peer asks for a login, so the scan has stopped: \"{}\"", printable(trim(symptoms.login))));
    add("On a serial server, switch the port's login off. For a display's own port, scan tcp:// without --protocol.");
    return advice;
  }
  if (!symptoms.advice.empty()) add("The port: " + symptoms.advice + ".");
  if (symptoms.found_telnet)
    add("The server is in telnet mode, which the scan spoke. With rfc2217:// it also tries each baud rate.");
  for (const auto& [baud, bytes] : symptoms.noise) {
    add(fmt::format("Something sent bytes{} that no protocol knows: {} \"{}\"",
                    baud == 0 ? "" : fmt::format(" at {} baud", baud), to_hex(bytes), printable(bytes)));
  }
  if (!symptoms.noise.empty()) add("So the cable works. Look up the protocol, the baud rate and the parity.");
  if (!symptoms.refusing.empty()) {
    add("It refused the power query in the words of " + join({symptoms.refusing.begin(), symptoms.refusing.end()}) +
        ", which other devices use too. Try again once it is on and has warmed up.");
  }
  if (symptoms.echoes) add("Requests came back as they were sent: that is two-wire RS-485, or a loopback plug.");
  if (symptoms.hangs_up && search.tcp) add("The peer closed the connection. Another controller may be holding it.");
  if (symptoms.noise.empty()) {
    add(std::string{search.sets_baud() ? "The cable" : "On a serial server, its baud rate and cable"} +
        ": some displays need a crossed (null-modem) one, others a straight one. Use the socket marked IN.");
  }
  add("Standby: switch the display on. Some say nothing in standby, and eco modes cut the port.");
  add("The display's menu: switch external control on, and route it to " +
      std::string{search.tcp ? "LAN (or RS-232, behind a serial server)." : "RS-232."});
  if (search.addresses.empty())
    add("Its id: only 0 to 4 were tried. Give another with --addresses 17, or --addresses all.");
  if (search.sets_baud() && search.bauds.empty())
    add("Its baud rate: 2400 to 115200 were tried. Give another with --baud.");
  for (const auto& name : withheld_protocols(search))
    add(fmt::format("Its protocol: {0} was not tried, as it may upset other devices. Ask with --protocol {0}.", name));
  return advice;
}

}  // namespace d2m::scan
