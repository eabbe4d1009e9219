#include "bridge/service/shutdown.hpp"

namespace d2m {
namespace {

// Both count from the signal, and leave time to exit within three seconds.
constexpr Duration time_for_commands = 1s;
constexpr Duration time_for_goodbye = 2s;

}  // namespace

void Shutdown::begin() {
  if (has_begun()) return;
  began_ = site_.agenda().now();
  site_.stop();
  go_on();
}

void Shutdown::go_on() {
  const auto elapsed = site_.agenda().now() - began_;
  if (!said_goodbye_ && (elapsed > time_for_commands || !site_.fleet().commands_under_way())) {
    site_.fleet().shut_down();
    if (hub_ == nullptr) return on_done_();
    hub_->say_goodbye();
    said_goodbye_ = true;
  }
  if (said_goodbye_ && (elapsed > time_for_goodbye || hub_->has_said_goodbye())) {
    hub_->close();
    return on_done_();
  }
  site_.agenda().after(10ms, [this] { go_on(); });
}

}  // namespace d2m
