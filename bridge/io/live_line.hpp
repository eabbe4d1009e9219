#pragma once

#include <optional>

#include "bridge/core/running_line.hpp"
#include "bridge/io/event_loop.hpp"
#include "bridge/io/sockets.hpp"
#include "bridge/layers/conduit.hpp"

namespace d2m {

/// Runs a Line on a real port and the real clock.
class LiveLine final : public RunningLine, private Port {
 public:
  LiveLine(EventLoop& loop, LineSettings settings);
  LiveLine(const LiveLine&) = delete;
  LiveLine& operator=(const LiveLine&) = delete;
  ~LiveLine() override { LiveLine::close(); }

  Line& line() override { return line_; }
  void advance_soon() override;

 private:
  void open() override;
  void close() override;
  void write(ByteView bytes) override;
  void wake(const WakeOnLan& target) override;

  void open_serial();
  void adopt(int descriptor, Link fault, const std::string& reason);
  void ended(const std::string& reason);
  void advance();

  EventLoop& loop_;
  Conduit conduit_;
  Line line_;
  Timer next_advance_;
  Timer open_serial_soon_;
  Timer end_soon_;
  std::optional<TcpConnector> connector_;
  std::optional<Stream> stream_;
  std::shared_ptr<bool> advance_posted_ = std::make_shared<bool>(false);  ///< its end tells a posted task of ours
};

std::tm local_time();

}  // namespace d2m
