#pragma once

#include "bridge/io/sockets.hpp"
#include "bridge/scan/wire.hpp"

namespace d2m {

/// A scan's wire on a real port. It has a loop of its own, so several can run on threads side by side.
class LiveWire final : public scan::Wire {
 public:
  /// `device` is for a serial port.
  LiveWire(std::string device, std::optional<HostPort> tcp);
  LiveWire(const LiveWire&) = delete;
  LiveWire& operator=(const LiveWire&) = delete;
  ~LiveWire() override { close(); }

  std::optional<std::string> open(scan::PortSetting setting) override;
  bool is_open() const override { return stream_.has_value(); }
  void send(ByteView bytes) override;
  Bytes receive(TimePoint until) override;
  TimePoint now() const override { return EventLoop::now(); }
  bool interrupted() const override { return interrupted_; }

 private:
  void close();

  std::string device_;
  std::optional<HostPort> tcp_;
  EventLoop loop_;
  Timer timer_{loop_, [this] { loop_.stop(); }};
  std::optional<Stream> stream_;
  Bytes received_;
  bool interrupted_ = false;
};

}  // namespace d2m
