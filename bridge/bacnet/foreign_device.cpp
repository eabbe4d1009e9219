#include "bridge/bacnet/foreign_device.hpp"

#include <spdlog/spdlog.h>

#include <utility>

namespace d2m::bacnet {
namespace {

constexpr auto time_to_live = 300s;
constexpr Duration between_registrations = 10s;
constexpr std::int64_t broadcast_refused = 0x60;

}  // namespace

ForeignDevice::ForeignDevice(const Ipv4Endpoint& bbmd, Agenda& agenda, Send send, std::function<void(bool)> changed)
    : bbmd_{bbmd}, agenda_{agenda}, send_{std::move(send)}, changed_{std::move(changed)} {
  agenda_.after(0s, [this] { keep_registered(); });
}

void ForeignDevice::keep_registered() {
  const auto now = agenda_.now();
  if (awaits_result_ && now >= lapses_at_) fail("does not answer");
  if (now >= renew_at_) {
    awaits_result_ = true;
    send_(bbmd_, registration(time_to_live.count()));
  }
  agenda_.after(between_registrations, [this] { keep_registered(); });
}

void ForeignDevice::answered(const Ipv4Endpoint& sender, ByteView result) {
  if (sender != bbmd_ || result.size() != 2 || big_endian(result) == broadcast_refused) return;
  if (!std::exchange(awaits_result_, false)) return;
  if (big_endian(result) != 0) return fail("refuses to register a foreign device");
  // Less half a turn, so that the time which the answer took does not put it off by a whole one.
  renew_at_ = agenda_.now() + time_to_live / 2 - between_registrations / 2;
  lapses_at_ = agenda_.now() + time_to_live;
  if (std::exchange(registered_, true) == true) return;
  spdlog::info("registered with the BBMD at {}", to_text(bbmd_));
  changed_(true);
}

void ForeignDevice::fail(const std::string& how) {
  if (std::exchange(registered_, false) == false) return;
  spdlog::warn("the BBMD at {} {}, so its network cannot discover this device; trying again every {}", to_text(bbmd_),
               how, to_text(between_registrations));
  changed_(false);
}

}  // namespace d2m::bacnet
