#include "bridge/io/live_line.hpp"

#include <spdlog/spdlog.h>

#include "bridge/io/serial_device.hpp"

namespace d2m {

LiveLine::LiveLine(EventLoop& loop, LineSettings settings)
    : loop_{loop},
      conduit_{line_, *this},
      line_{std::move(settings), conduit_},
      next_advance_{loop, [this] { advance(); }},
      open_serial_soon_{loop, [this] { open_serial(); }},
      end_soon_{loop, [this] { ended("the port stopped taking data"); }} {}

void LiveLine::advance_soon() {
  if (std::exchange(*advance_posted_, true)) return;
  loop_.post([this, alive = std::weak_ptr{advance_posted_}] {
    if (alive.expired()) return;
    *advance_posted_ = false;
    advance();
  });
}

void LiveLine::open() {
  const auto& peer = line_.settings().tcp;
  if (!peer) return open_serial_soon_.at(EventLoop::now());
  connector_.emplace(loop_, *peer, [this](int descriptor, const std::string& failure) {
    connector_.reset();
    adopt(descriptor, Link::connect_failed, failure);
  });
}

void LiveLine::close() {
  connector_.reset();
  open_serial_soon_.at(never);
  end_soon_.at(never);
  if (stream_) (line_.settings().tcp ? discard_unsent : release_serial_device)(stream_->descriptor());
  stream_.reset();
}

void LiveLine::write(ByteView bytes) {
  if (!stream_->write(bytes)) end_soon_.at(EventLoop::now());
}

void LiveLine::wake(const WakeOnLan& target) {
  const auto failure = send_wake_on_lan(loop_, target);
  if (failure.empty()) {
    spdlog::info("{}: sent Wake-on-LAN to {}", line_.settings().port, target.address);
  } else {
    spdlog::warn("{}: cannot send Wake-on-LAN to {}: {}; check wake_address", line_.settings().port, target.address,
                 failure);
  }
}

void LiveLine::open_serial() {
  const auto device = open_serial_device(line_.settings().port, line_.settings().baud, line_.settings().format);
  adopt(device.descriptor, device.fault, device.reason);
}

void LiveLine::adopt(int descriptor, Link fault, const std::string& reason) {
  if (descriptor < 0) {
    line_.open_failed(fault, reason, EventLoop::now());
  } else {
    const auto on_bytes = [this](ByteView bytes) {
      conduit_.received(bytes, EventLoop::now());
      advance();
    };
    const auto on_end = [this] {
      ended(line_.settings().tcp ? "the peer closed the connection" : "the device went away");
    };
    stream_.emplace(loop_, descriptor, on_bytes, on_end);
    conduit_.opened(EventLoop::now());
  }
  advance();
}

void LiveLine::ended(const std::string& reason) {
  close();
  conduit_.closed(reason, EventLoop::now());
  advance();
}

void LiveLine::advance() { next_advance_.at(conduit_.advance(EventLoop::now())); }

std::tm local_time() {
  const auto now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return local;
}

}  // namespace d2m
