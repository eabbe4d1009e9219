#include "bridge/scan/plan.hpp"

#include <array>
#include <set>

#include "bridge/scan/greeting.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m::scan {
namespace {

constexpr std::array common_bauds{9600, 115200, 38400, 19200, 57600, 4800, 2400};
constexpr std::array low_addresses{1, 0, 2, 3, 4};
constexpr int highest_of_all = 255;

/// A display must find its request among those of other protocols. So pjlink, whose displays speak first, is heard
/// before anything is sent; philips-sicp, whose frames have no start mark, follows a rest; and each protocol that reads
/// lines of text follows one whose request ends a line.
constexpr std::array<std::string_view, 19> order{
    "pjlink",    "philips-sicp", "samsung-mdc", "iiyama-sicp", "nec",           "lg",    "k-ascii",
    "panoramic", "adnotam",      "benq",        "viewsonic",   "optoma",        "epson", "sharp-aquos",
    "sharp-pn",  "planar",       "smart-board", "sony-adcp",   "sony-bravia-ip"};

using Protocols = std::vector<SharedProtocol>;

/// Which candidates a round takes.
struct Pass {
  bool usual;       ///< those that are at home at this baud rate or TCP port, or else the others
  bool first_only;  ///< just the addresses that displays leave the factory with
};

bool is_at_home(const Protocol& protocol, int baud, const Search& search) {
  if (search.sets_baud()) return std::ranges::count(models_of(protocol), baud, &Protocol::baud) > 0;
  const bool is_for_port = !protocol.lan_wiring || protocol.is_on_lan();
  return is_for_port && lists(usual_tcp_ports(protocol), search.tcp->port);
}

/// The wirings to send probes in.
Protocols in_order(const Search& search) {
  Protocols protocols;
  for (const auto& protocol : search.protocols) {
    if (search.is_direct() || !protocol->network_only) protocols.push_back(protocol);
    const auto& lan = protocol->on_lan;
    if (!lan || !search.is_direct()) continue;
    const bool speaks_at_once = !lan->has_login || (greets_only_with_password(*lan) && is_at_home(*lan, 0, search));
    if (speaks_at_once) protocols.push_back(lan);
  }
  std::ranges::stable_sort(protocols, {},
                           [](const auto& protocol) { return std::ranges::find(order, protocol->name); });
  return protocols;
}

bool is_withheld(const Protocol& protocol, int baud, const Search& search) {
  return protocol.scan_rules.only_where_usual && !search.named && !is_at_home(protocol, baud, search);
}

/// Each rate and format takes a round with a rest of its own, so the unlikely are left out unless they are asked for.
bool is_worth_a_try(const Protocol& protocol, Pass pass, const Search& search) {
  if (pass.usual) return true;
  if (search.own_port_only) return false;
  if (!search.sets_baud() || search.named || !search.bauds.empty()) return true;
  return protocol.format == CharacterFormat{} && (pass.first_only || !protocol.addressing.none);
}

void add_candidates(Round& round, const SharedProtocol& protocol, const Search& search, bool first_only) {
  auto addresses = addresses_for(*protocol, search);
  const auto& lone = protocol->addressing.lone;
  // In a file, that is an address to which every display answers.
  if (protocol->from_templates && lone && lists(addresses, *lone)) {
    std::erase(addresses, *lone);
    addresses.insert(addresses.begin(), *lone);
    if (first_only) addresses.resize(1);
  }
  for (const auto& dialect : dialects_of(*protocol)) {
    for (const int address : addresses) {
      if (!first_only || address <= 1) round.candidates.push_back({protocol, dialect, address});
    }
  }
}

/// One for each character format, with 8N1 first.
void add_rounds(std::vector<Round>& rounds, int baud, const Search& search, Pass pass) {
  std::vector<Round> own{{{baud}}};
  for (const auto& protocol : in_order(search)) {
    if (is_at_home(*protocol, baud, search) != pass.usual) continue;
    if (is_withheld(*protocol, baud, search) || !is_worth_a_try(*protocol, pass, search)) continue;
    const PortSetting setting{baud, search.sets_baud() ? protocol->format : CharacterFormat{}};
    const auto round = std::ranges::find(own, setting, &Round::setting);
    add_candidates(round != own.end() ? *round : own.emplace_back(Round{setting}), protocol, search, pass.first_only);
  }
  rounds.insert(rounds.end(), own.begin(), own.end());
}

/// Where the client speaks first, its handshake has to be the first thing on a connection.
void add_handshakes(std::vector<Round>& rounds, const Search& search, bool usual) {
  for (const auto& protocol : search.protocols) {
    const auto& lan = protocol->on_lan;
    if (!search.is_direct() || !lan || !lan->has_login || greets_first(*lan)) continue;
    if (is_at_home(*lan, 0, search) != usual || is_withheld(*lan, 0, search)) continue;
    rounds.push_back({.candidates = {{lan, lan->dialect, lan->addressing.usual}}, .on_new_connection = true});
  }
}

std::vector<int> bauds_for(const Search& search) {
  if (!search.sets_baud()) return {0};
  if (!search.bauds.empty()) return search.bauds;
  std::vector<int> bauds{common_bauds.begin(), common_bauds.end()};
  for (const auto& protocol : search.protocols) {
    if (!lists(bauds, protocol->baud)) bauds.push_back(protocol->baud);
  }
  return bauds;
}

}  // namespace

std::vector<Round> plan_rounds(const Search& search) {
  std::vector<Round> rounds;
  add_handshakes(rounds, search, true);
  for (const bool usual : {true, false}) {
    // The second pass asks the first addresses again, in case a request was lost among the others.
    for (const bool first_only : {true, false}) {
      if (!search.sets_baud() && usual && first_only) continue;
      for (const int baud : bauds_for(search)) add_rounds(rounds, baud, search, {usual, first_only});
    }
  }
  add_handshakes(rounds, search, false);
  std::erase_if(rounds, [](const Round& round) { return round.candidates.empty(); });
  return rounds;
}

std::vector<std::string> withheld_protocols(const Search& search) {
  std::vector<std::string> names;
  for (const auto& protocol : search.protocols) {
    const auto withheld = [&](int baud) { return is_withheld(*protocol, baud, search); };
    if (std::ranges::all_of(bauds_for(search), withheld)) names.push_back(protocol->name);
  }
  return names;
}

std::vector<int> addresses_for(const Protocol& protocol, const Search& search) {
  const auto& addressing = protocol.addressing;
  if (addressing.none) return {1};
  auto addresses =
      search.addresses.empty() ? std::vector<int>{low_addresses.begin(), low_addresses.end()} : search.addresses;
  std::erase_if(addresses, [&](int address) {
    return address != addressing.lone && (address < addressing.lowest || address > addressing.highest);
  });
  return addresses;
}

std::vector<Dialect> dialects_of(const Protocol& protocol) {
  std::vector dialects{protocol.dialect};
  for (const auto& other : protocol.other_dialects) {
    if (other != protocol.dialect) dialects.push_back(other);
  }
  return dialects;
}

std::vector<const Protocol*> models_of(const Protocol& protocol) {
  std::vector models{&protocol};
  for (const auto& profile : shipped_profiles()) {
    if (protocol.profile.empty() && profile->name == protocol.name) models.push_back(profile.get());
  }
  return models;
}

std::vector<int> usual_tcp_ports(const Protocol& protocol) {
  std::vector<int> ports;
  for (const auto* model : models_of(protocol)) {
    if (model->tcp_port && !lists(ports, *model->tcp_port)) ports.push_back(*model->tcp_port);
  }
  return ports;
}

std::vector<int> parse_addresses(std::string_view text) {
  if (lower(trim(text)) == "all") return parse_addresses("0-" + std::to_string(highest_of_all));
  std::set<int> addresses;
  for (const auto part : split(text, ',')) {
    const auto ends = split(part, '-');
    const auto first = parse_integer(trim(ends.front())).value_or(-1);
    const auto last = parse_integer(trim(ends.back())).value_or(-1);
    if (ends.size() > 2 || first < 0 || last < first || last > 65535) {
      throw BadValue{"--addresses takes a list such as 1-16 or 1,5,10-12, up to 65535, or all; not " + in_quotes(text)};
    }
    for (auto address = first; address <= last; ++address) addresses.insert(static_cast<int>(address));
  }
  return {addresses.begin(), addresses.end()};
}

}  // namespace d2m::scan
