#pragma once

#include <optional>

#include "bridge/http/message.hpp"
#include "config/settings.hpp"

namespace d2m::http {

/// Decides who is served. Each check gives the response that turns a request away, or nothing.
class Guard {
 public:
  Guard(HttpSettings settings, const std::string& machine_name);

  /// A site that points a name of its own at this machine would be the page's own origin to a browser.
  std::optional<Response> check_host(const Request& request) const;
  /// For all but the page's own files and /healthz.
  std::optional<Response> check_caller(const Request& request) const;

 private:
  bool from_trusted_proxy(const Request& request) const;

  HttpSettings settings_;
};

}  // namespace d2m::http
