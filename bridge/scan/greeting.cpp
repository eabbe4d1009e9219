#include "bridge/scan/greeting.hpp"

#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::scan {
namespace {

constexpr Duration where_one_is_expected = 4s;
constexpr Duration where_one_is_possible = 1500ms;
constexpr int telnet_port = 23;
constexpr std::size_t usual_challenge_length = 8;

bool is_at_home(const Protocol& protocol, const Search& search) {
  return lists(usual_tcp_ports(protocol), search.tcp->port);
}

/// The first line, if it is complete and one word.
ByteView lone_word(ByteView opening) {
  const auto end = opening.find("\r\n");
  const auto line = opening.substr(0, end == ByteView::npos ? 0 : end);
  return std::ranges::all_of(line, is_alphanumeric) ? line : "";
}

bool is_challenge(ByteView opening) {
  const auto word = lone_word(opening);
  return word.size() == usual_challenge_length && parse_integer(word, 16);
}

bool is_prompt(ByteView opening) {
  const auto text = lower(trim(opening));
  const auto asks_for = [&](std::string_view word) { return text.starts_with(word) || text.ends_with(word); };
  return asks_for("login:") || asks_for("password:") || asks_for("username:") || asks_for("user name:");
}

bool opens_with(const Protocol& protocol, ByteView opening, const Search& search) {
  if (!protocol.on_lan || !greets_first(*protocol.on_lan)) return false;
  const auto& login = *protocol.lan_wiring->login;
  // Its challenge has no fixed text.
  if (login.name == "adcp" && (is_at_home(protocol, search) ? !lone_word(opening).empty() : is_challenge(opening)))
    return true;
  const auto text = trim(opening);
  return std::ranges::any_of(login.greetings,
                             [&](const Bytes& start) { return text.starts_with(start) || text.ends_with(start); });
}

}  // namespace

bool greets_first(const Protocol& protocol) {
  return protocol.from_templates && protocol.has_login && !protocol.wiring->login->greetings.empty();
}

bool greets_only_with_password(const Protocol& protocol) {
  return greets_first(protocol) && protocol.wiring->login->name == "optional-prompts";
}

bool is_login(ByteView opening, const Search& search) {
  if (!search.tcp || opening.empty()) return false;
  const auto opens = [&](const SharedProtocol& protocol) { return opens_with(*protocol, opening, search); };
  return is_prompt(opening) || std::ranges::any_of(shipped_protocols(), opens) ||
         std::ranges::any_of(search.protocols, opens);
}

bool is_commonplace(ByteView opening) { return is_prompt(opening) || is_challenge(opening); }

std::vector<Candidate> greeters(ByteView opening, const Search& search) {
  std::vector<Candidate> all;
  for (const auto& protocol : search.protocols) {
    if (search.is_direct() && opens_with(*protocol, opening, search))
      all.push_back({protocol->on_lan, protocol->dialect, protocol->addressing.usual});
  }
  auto at_home = all;
  std::erase_if(at_home, [&](const Candidate& candidate) { return !is_at_home(*candidate.protocol, search); });
  return at_home.empty() ? all : at_home;
}

Duration time_for_first_greeting(const Search& search) {
  if (!search.is_direct()) return 0s;
  // Most that listens there is no display, and asks for a login.
  Duration time = search.tcp->port == telnet_port ? where_one_is_possible : 0s;
  for (const auto& protocol : search.protocols) {
    if (!protocol->on_lan || !greets_first(*protocol->on_lan)) continue;
    const bool expected = is_at_home(*protocol, search) && !greets_only_with_password(*protocol->on_lan);
    time = std::max(time, expected ? where_one_is_expected : where_one_is_possible);
  }
  return time;
}

}  // namespace d2m::scan
