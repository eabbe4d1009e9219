#include "bridge/http/guard.hpp"

#include "config/problem.hpp"
#include "config/values.hpp"
#include "drivers/crypto.hpp"
#include "model/text.hpp"

namespace d2m::http {
namespace {

std::string name_in(const std::string& host_header) {
  try {
    return parse_host_port(host_header, 80).host;
  } catch (const BadValue&) {
    return {};
  }
}

/// As from the list of targets in Prometheus. The linking site cannot read the answer, and asking changes nothing.
bool follows_link_to_metrics(const Request& request) {
  return request.method == "GET" && request.path == "/metrics" && request.fetch_destination == "document";
}

/// Another site's page cannot add X-Forwarded-Host without asking first, and is never told that it may.
bool comes_from_own_page(const Request& request) {
  if (!is_one_of(request.fetch_site, {"", "none", "same-origin"}) && !follows_link_to_metrics(request)) return false;
  if (request.origin.empty()) return true;
  const auto origin = lower(request.origin);
  return std::ranges::any_of(std::array{request.host, request.forwarded_host}, [&](const std::string& host) {
    return !host.empty() && (origin == "http://" + lower(host) || origin == "https://" + lower(host));
  });
}

}  // namespace

Guard::Guard(HttpSettings settings, const std::string& machine_name) : settings_{std::move(settings)} {
  const auto name = lower(machine_name);
  settings_.hosts.insert(settings_.hosts.end(), {"localhost", settings_.listen.host, name, name + ".local"});
}

std::optional<Response> Guard::check_host(const Request& request) const {
  // Only a browser can be lured here under another name, and every browser sends Host.
  if (request.predates_host) return std::nullopt;
  const auto name = name_in(request.host);
  if (from_trusted_proxy(request) || numeric_address(name) || (!name.empty() && lists(settings_.hosts, name)))
    return std::nullopt;
  if (name.empty()) return plain_response(400, "the Host header is missing or malformed");
  return plain_response(403, "this bridge does not answer to " + in_quotes(name) + "; add it to hosts under [http]");
}

std::optional<Response> Guard::check_caller(const Request& request) const {
  if (!comes_from_own_page(request)) {
    return plain_response(403, "requests from other sites are refused; a proxy must pass on Host or X-Forwarded-Host");
  }
  if (settings_.token.empty() || from_trusted_proxy(request)) return std::nullopt;
  const std::string_view offered = request.authorization;
  if (lower(offered).starts_with("bearer ") && same_secret(trim(offered.substr(7)), settings_.token))
    return std::nullopt;
  auto refusal = plain_response(401, offered.empty() ? "send the header Authorization: Bearer TOKEN" : "wrong token");
  refusal.headers.emplace_back("WWW-Authenticate", "Bearer");
  return refusal;
}

bool Guard::from_trusted_proxy(const Request& request) const {
  return !settings_.trusted_proxy.empty() && request.peer == settings_.trusted_proxy;
}

}  // namespace d2m::http
