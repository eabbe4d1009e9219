#include "config/http_section.hpp"

#include "config/secret.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t shortest_token = 16;
constexpr std::size_t longest_token = 512;

HostPort parse_listen(const std::string& text) {
  const HttpSettings usual;
  if (text.starts_with(':'))
    throw BadValue{in_quotes(text) + " needs an address: 127.0.0.1 for this machine alone, or 0.0.0.0 for the network"};
  return parse_host_port(parse_integer(text) ? usual.listen.host + ":" + text : text, usual.listen.port, 0);
}

std::string parse_proxy(const std::string& text) {
  const auto address = numeric_address(text);
  if (!address) throw BadValue{in_quotes(text) + " is not one IP address"};
  return *address;
}

bool is_loopback(const std::string& host) {
  const auto address = numeric_address(host).value_or("");
  return host == "localhost" || address == "::1" || address.starts_with("127.");
}

bool is_fit_for_token(std::string_view text) {
  return text.size() >= shortest_token && text.size() <= longest_token &&
         std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
}

}  // namespace

std::optional<HttpSettings> read_http(Section& root, const std::filesystem::path& folder,
                                      const Environment& environment) {
  auto section = root.child("http");
  HttpSettings http;
  section.read("listen", http.listen, parse_listen);
  section.read("trusted_proxy", http.trusted_proxy, parse_proxy);
  section.values("hosts", [&](const std::string& text) { http.hosts.push_back(parse_host_port(text, 80).host); });
  const auto token_override = environment("DISPLAY2MQTT_HTTP_TOKEN");
  const auto in_file = read_secret(section, "token", folder, token_override.has_value());
  http.token = trim(token_override.value_or(in_file));
  section.report_unknown_keys();

  const auto listen_set = read_variable(environment, "DISPLAY2MQTT_HTTP_LISTEN", root.problems(),
                                        [&](const std::string& text) { http.listen = parse_listen(text); });
  const auto proxy_set = read_variable(environment, "DISPLAY2MQTT_HTTP_TRUSTED_PROXY", root.problems(),
                                       [&](const std::string& text) { http.trusted_proxy = parse_proxy(text); });
  if (!root.has("http") && !listen_set) return std::nullopt;

  if (is_loopback(http.trusted_proxy)) {
    const auto message = http.trusted_proxy +
                         " is a loopback address, so every local user of this machine gets in "
                         "without a token; let the proxy send the token instead";
    proxy_set ? root.problems().push_back({{}, 0, "DISPLAY2MQTT_HTTP_TRUSTED_PROXY", message, true})
              : section.warn("trusted_proxy", message);
  }

  const std::string how = "; make one with: openssl rand -hex 16";
  if ((section.has("token") || token_override || !in_file.empty()) && !is_fit_for_token(http.token)) {
    const auto message = "a token needs 16 to 512 ASCII characters without spaces" + how;
    token_override ? root.problems().push_back({{}, 0, "DISPLAY2MQTT_HTTP_TOKEN", message})
                   : section.report(section.has("token") ? "token" : "token_file", message);
  } else if (http.token.empty() && !section.has("token_file") && !is_loopback(http.listen.host)) {
    section.report("listen",
                   to_text(http.listen) +
                       " can be reached from other machines, so it needs token, token_file or DISPLAY2MQTT_HTTP_TOKEN" +
                       how);
  }
  return http;
}

}  // namespace d2m
