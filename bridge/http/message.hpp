#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "model/time.hpp"

namespace d2m::http {

/// A header that is absent is empty.
struct Request {
  std::string method;  ///< HEAD arrives as GET
  std::string path;
  std::string query;
  std::string body;
  std::string peer;  ///< its numeric address
  std::string host;  ///< from the target if that is a whole URL
  std::string origin;
  std::string authorization;
  std::string forwarded_host;
  std::string fetch_site;
  std::string fetch_destination;
  bool predates_host = false;  ///< it is HTTP/1.0 and names no host
  Duration waited{};           ///< between its arrival and its reading
};

struct Response {
  unsigned status = 200;
  std::string type = "application/json";
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  /// For a long body, in place of `body`: called for each piece when the client has taken the last. Empty ends it.
  std::function<std::string()> next_piece;
};

inline Response plain_response(unsigned status, const std::string& text) {
  return {status, "text/plain; charset=utf-8", text + "\n"};
}

class Responder {
 public:
  virtual ~Responder() = default;
  virtual void respond(Response response) = 0;
};

/// The way back to a client, to be used once, now or later. It expires if the client goes.
using Reply = std::weak_ptr<Responder>;

inline void answer(const Reply& reply, Response response) {
  if (const auto client = reply.lock()) client->respond(std::move(response));
}

}  // namespace d2m::http
