#pragma once

#include "bridge/bacnet/alarm_clock.hpp"
#include "bridge/bacnet/apdu.hpp"
#include "bridge/bacnet/frames.hpp"

namespace d2m::bacnet {

inline constexpr std::size_t most_segments = 64;
inline constexpr std::size_t most_transfers = 16;
inline constexpr std::size_t most_transfers_per_host = 4;

/// Sends ComplexACKs: at once if they fit an APDU, and else in segments, a window at a time.
class Transfers {
 public:
  Transfers(Agenda& agenda, Send send)
      : agenda_{agenda}, send_{std::move(send)}, alarm_{agenda, [this] { repeat(); }} {}

  /// How much data the request can be answered with.
  static std::size_t room_for(const Apdu& request);
  std::optional<Aborted> answer(const Route& to, const Apdu& request, Bytes data);
  /// Whether this very request is being answered. Another under the same invoke id ends the earlier one.
  bool is_repeat(const Peer& peer, const Apdu& request);
  void acknowledged(const Peer& peer, const Apdu& ack);
  void aborted(const Peer& peer, std::uint8_t invoke_id) { running_.erase({peer, invoke_id}); }

 private:
  using Key = std::pair<Peer, std::uint8_t>;
  struct Transfer {
    std::uint8_t priority;
    std::uint8_t service;
    Bytes request;
    Bytes data;
    std::size_t per_segment;
    std::size_t first = 0;  ///< of the window
    std::size_t window = 1;
    unsigned repeats = 0;
    TimePoint repeat_at = never;

    std::size_t count() const { return (data.size() + per_segment - 1) / per_segment; }
    std::size_t end_of_window() const { return std::min(first + window, count()); }
  };

  void send_window(const Key& key, Transfer& transfer);
  void repeat();

  Agenda& agenda_;
  Send send_;
  std::map<Key, Transfer> running_;
  AlarmClock alarm_;
};

}  // namespace d2m::bacnet
