#include "bridge/scan/plan.hpp"

#include <array>
#include <set>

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
constexpr std::array<std::string_view, 11> order{"pjlink",  "philips-sicp", "samsung-mdc", "iiyama-sicp",
                                                 "nec",     "lg",           "k-ascii",     "panoramic",
                                                 "adnotam", "benq",         "sharp-aquos"};

using Protocols = std::vector<SharedProtocol>;

Protocols in_order(const Search& search) {
  auto protocols = search.protocols;
  const bool serial = !search.tcp || search.server_mode != LineSettings::raw;
  std::erase_if(protocols, [&](const auto& protocol) { return protocol->network_only && serial; });
  std::ranges::stable_sort(protocols, {},
                           [](const auto& protocol) { return std::ranges::find(order, protocol->name); });
  return protocols;
}

/// With `first_only`, just the addresses that displays leave the factory with.
void add_candidates(Round& round, const SharedProtocol& protocol, const Search& search, bool first_only) {
  const auto addresses = addresses_for(*protocol, search);
  for (const auto& dialect : dialects_of(*protocol)) {
    for (const int address : addresses) {
      if (!first_only || address <= 1) round.candidates.push_back({protocol, dialect, address});
    }
  }
}

/// `usual` chooses between the protocols that are at home at this baud rate or TCP port, and the others.
Round round_at(int baud, const Search& search, bool usual, bool first_only) {
  Round round{baud};
  for (const auto& protocol : in_order(search)) {
    const bool at_home = search.sets_baud() ? std::ranges::count(models_of(*protocol), baud, &Protocol::baud) > 0
                                            : lists(usual_tcp_ports(*protocol), search.tcp->port);
    if (at_home == usual) add_candidates(round, protocol, search, first_only);
  }
  return round;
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
  for (const bool usual : {true, false}) {
    // The second pass asks the first addresses again, in case a request was lost among the others.
    for (const bool first_only : {true, false}) {
      if (!search.sets_baud() && usual && first_only) continue;
      for (const int baud : bauds_for(search)) rounds.push_back(round_at(baud, search, usual, first_only));
    }
  }
  std::erase_if(rounds, [](const Round& round) { return round.candidates.empty(); });
  return rounds;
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
