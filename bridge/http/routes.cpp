#include "bridge/http/routes.hpp"

#include "bridge/http/errands.hpp"
#include "bridge/http/page_files.hpp"
#include "model/text.hpp"

namespace d2m::http {
namespace {

constexpr std::string_view displays_path = "/api/displays";
/// The page can load nothing from elsewhere, turn no text into markup, and be framed by no other site.
constexpr const char* content_policy =
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; require-trusted-types-for "
    "'script'";

Response page_file(const std::string& path) {
  static const std::map<std::string_view, std::string> types{
      {"html", "text/html"}, {"css", "text/css"}, {"js", "text/javascript"}, {"svg", "image/svg+xml"}};
  const auto found = page_files().find(path == "/" ? "index.html" : path.substr(path.starts_with('/') ? 1 : 0));
  if (found == page_files().end()) return plain_response(404, "there is no " + printable(path));
  return {.type = types.at(split(found->first, '.').back()) + "; charset=utf-8",
          .body = std::string{found->second},
          .headers = {{"Content-Security-Policy", content_policy}}};
}

Response wrong_method(const std::string& allowed) {
  auto response = plain_response(405, "this takes " + allowed);
  response.headers.emplace_back("Allow", allowed);
  return response;
}

std::string_view cursor_in(std::string_view query) {
  for (const auto parameter : split(query, '&')) {
    if (parameter.starts_with("after=")) return parameter.substr(6);
  }
  return {};
}

}  // namespace

Routes::Routes(const BridgeSettings& settings, const std::string& machine_name, Site& site)
    : site_{site},
      guard_{*settings.http, machine_name},
      board_{site,
             settings.mqtt.enabled,
             {.changed = [this] { feeds_.changed(); },
              .finished = [this](const Result& result) { metrics_.finished(result); }}},
      feeds_{board_, site.agenda(), settings.bridge_name},
      metrics_{board_, site.agenda(), settings.bridge_name} {
  site.add(board_);
}

void Routes::serve(const Request& request, const Reply& reply) {
  const auto& path = request.path;
  const bool about_displays = path == displays_path || path.starts_with(std::string{displays_path} + "/");
  auto refusal = guard_.check_host(request);
  if (!refusal && (about_displays || path == "/metrics")) refusal = guard_.check_caller(request);
  if (refusal) return answer(reply, std::move(*refusal));

  if (about_displays) return serve_displays(request, reply);
  if (request.method != "GET") return answer(reply, wrong_method("GET"));
  answer(reply, path == "/metrics" ? metrics_.scrape() : path == "/healthz" ? health() : page_file(path));
}

/// A command's path is its topic, under another base.
void Routes::serve_displays(const Request& request, const Reply& reply) {
  const Topics paths{std::string{displays_path}};
  if (const auto command = paths.parse_command(request.path)) {
    return request.method == "POST" ? run_errand(site_, *command, request, reply) : answer(reply, wrong_method("POST"));
  }
  const auto levels = paths.levels(request.path);
  if (levels.size() > 1) return answer(reply, plain_response(404, "there is no " + printable(request.path)));
  if (request.method != "GET") return answer(reply, wrong_method("GET"));
  feeds_.ask(levels.empty() ? "" : std::string{levels[0]}, cursor_in(request.query), reply);
}

/// A display that is offline is no fault of the bridge, and says nothing here.
Response Routes::health() const {
  return board_.broker_connected() || !board_.broker_enabled() ? plain_response(200, "ok")
                                                               : plain_response(503, "no connection to the broker");
}

}  // namespace d2m::http
