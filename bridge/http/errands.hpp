#pragma once

#include "bridge/http/message.hpp"
#include "bridge/mqtt/hub.hpp"

namespace d2m::http {

/// Hands commands to the hub as if they had come from the broker, and answers each request with all its results.
class Errands {
 public:
  explicit Errands(Hub& hub) : hub_{hub} {}

  void run(const CommandTopic& topic, std::string_view payload, const Reply& reply);
  void finished(const DisplayState& display, const Result& result);

 private:
  struct Errand {
    Reply reply;
    std::vector<std::string> results;
    std::size_t expected = 0;  ///< zero while the hub is still handing the commands out
  };

  void answer_if_complete(std::uint64_t ticket);

  Hub& hub_;
  std::map<std::uint64_t, Errand> open_;
  std::uint64_t last_ticket_ = 0;
};

}  // namespace d2m::http
