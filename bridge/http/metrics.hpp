#pragma once

#include <array>

#include "bridge/http/board.hpp"
#include "bridge/http/message.hpp"

namespace d2m::http {

/// The text that Prometheus scrapes.
class Metrics {
 public:
  Metrics(const Board& board, const Agenda& agenda, std::string bridge_name);

  void finished(const Result& result);
  /// It comes in pieces, between which the lines go on.
  Response scrape() const;

 private:
  static constexpr std::array bucket_seconds{0.005, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0};

  std::string of_bridge() const;

  const Board& board_;
  const Agenda& agenda_;
  std::string bridge_name_;
  std::int64_t started_ = agenda_.unix_time();
  std::map<std::string_view, std::uint64_t> by_outcome_;
  std::array<std::uint64_t, bucket_seconds.size()> at_most_{};
  double seconds_in_all_ = 0;
};

}  // namespace d2m::http
