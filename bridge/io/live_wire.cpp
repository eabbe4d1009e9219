#include "bridge/io/live_wire.hpp"

#include "bridge/io/serial_device.hpp"

namespace d2m {

LiveWire::LiveWire(std::string device, std::optional<HostPort> tcp) : device_{std::move(device)}, tcp_{std::move(tcp)} {
  loop_.on_termination([this] {
    interrupted_ = true;
    loop_.stop();
  });
}

std::optional<std::string> LiveWire::open(scan::PortSetting setting) {
  close();
  SerialDevice opened{.reason = "interrupted"};
  if (tcp_) {
    const TcpConnector connector{loop_, *tcp_, [&](int descriptor, const std::string& failure) {
                                   opened = {.descriptor = descriptor, .reason = failure};
                                   loop_.stop();
                                 }};
    timer_.at(never);
    if (!interrupted_) loop_.run();
  } else {
    opened = open_serial_device(device_, setting.baud, setting.format);
  }
  if (opened.descriptor < 0) return opened.reason;
  const auto on_bytes = [this](ByteView bytes) {
    received_ += bytes;
    loop_.stop();
  };
  stream_.emplace(loop_, opened.descriptor, on_bytes, [this] {
    close();
    loop_.stop();
  });
  return std::nullopt;
}

void LiveWire::send(ByteView bytes) {
  if (stream_ && !stream_->write(bytes)) close();
}

Bytes LiveWire::receive(TimePoint until) {
  timer_.at(until);
  if (!interrupted_) loop_.run();
  return std::exchange(received_, {});
}

void LiveWire::close() {
  if (stream_ && !tcp_) release_serial_device(stream_->descriptor());
  stream_.reset();
}

}  // namespace d2m
