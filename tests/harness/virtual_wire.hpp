#pragma once

#include "bridge/scan/wire.hpp"
#include "drivers/simulated_line.hpp"

namespace d2m::test {

/// A scan's wire with simulated displays at its far end, on a virtual clock.
class VirtualWire final : public scan::Wire {
 public:
  /// The displays hear only what is sent at `baud`, which is zero on TCP, and in their protocol's format.
  VirtualWire(const Protocol& protocol, int baud)
      : far_end{protocol}, far_setting_{baud, baud == 0 ? CharacterFormat{} : protocol.format} {}

  std::optional<std::string> open(scan::PortSetting setting) override {
    open_ = true;
    heard_ = setting == far_setting_;
    if (setting.baud == 0) far_end.reset(now_ + greets_after);
    return std::nullopt;
  }

  void send(ByteView bytes) override {
    sent.emplace_back(bytes);
    if (open_ && heard_) far_end.receive(bytes, now_);
  }

  Bytes receive(TimePoint until) override {
    while (far_end.next_output() <= until) {
      now_ = std::max(now_, far_end.next_output());
      const auto output = far_end.take_output(now_);
      if (!output || !open_ || !heard_) continue;
      open_ = !output->disconnect;
      return output->bytes;
    }
    now_ = std::max(now_, until);
    return {};
  }

  bool is_open() const override { return open_; }
  TimePoint now() const override { return now_; }
  bool interrupted() const override { return false; }
  Duration elapsed() const { return now_ - start; }

  SimulatedLine far_end;
  Frames sent;
  Duration greets_after{};

 private:
  static constexpr TimePoint start = long_ago + 1000h;

  scan::PortSetting far_setting_;
  TimePoint now_ = start;
  bool open_ = false;
  bool heard_ = false;
};

}  // namespace d2m::test
