#include "tests/harness/virtual_cable.hpp"

#include <algorithm>
#include <stdexcept>

#include "config/port.hpp"

namespace d2m::test {
namespace {

constexpr int network_baud = 200000;
constexpr Duration time_to_wake = 3s;

}  // namespace

VirtualCable::VirtualCable(LineSettings settings, const TimePoint& now, std::uint64_t seed)
    : conduit{line, *this}, line{std::move(settings), conduit}, far_end{*line.settings().protocol, seed}, now_{now} {
  far_end.pace_at(sets_serial_port(line.settings()) ? line.settings().baud : network_baud);
}

TimePoint VirtualCable::step() {
  if (opens_at_ <= now_) finish_opening();
  deliver();
  if (wake_switches_on && sleeps() && awake_from_ <= now_) {
    far_end.change_at_panel(*far_end.displays().front(), far_end.protocol().properties.front(), true, now_);
  }
  if (!sleeps()) awake_from_ = never;
  if (dark()) half_open_ = true;
  if (hang_up_at_ <= now_) {
    const bool was_open = open_;
    hang_up_at_ = never;
    if (was_open) close();
    if (was_open) conduit.closed("the peer closed the connection", now_);
  }
  const auto wake = conduit.advance(now_);
  if (!from_server_.empty()) return now_;
  return std::min({wake, awake_from_ > now_ ? awake_from_ : never, opens_at_, hang_up_at_, far_end.next_output(),
                   injected_.empty() ? never : injected_.begin()->first});
}

void VirtualCable::unplug() {
  unplugged_ = true;
  hang_up();
}

void VirtualCable::replace_line(LineSettings settings) {
  close();
  Port& port = *this;
  std::destroy_at(&line);
  std::destroy_at(&conduit);
  std::construct_at(&conduit, line, port);
  std::construct_at(&line, std::move(settings), conduit);
}

std::size_t VirtualCable::times_sent(ByteView request) const {
  return static_cast<std::size_t>(std::ranges::count(sent, request, &Sent::bytes));
}

void VirtualCable::close() {
  open_ = false;
  opens_at_ = hang_up_at_ = never;
  injected_.clear();
  server_.reset();
  from_server_.clear();
}

void VirtualCable::write(ByteView bytes) {
  if (!open_) throw std::logic_error{"a request was written to a closed port"};
  if (!server_) return reach_displays(bytes);
  if (half_open_) return;
  server_->receive(bytes, now_);
  from_server_ += server_->take_output();
  if (server_->breakdown()) hang_up_at_ = now_ + 1ms;
  if (const auto data = server_->take_data(); !data.empty()) reach_displays(data);
}

void VirtualCable::reach_displays(ByteView bytes) {
  sent.push_back({now_, Bytes{bytes}});
  if (half_open_ || refuses_with_banner) return;
  if (closes_when_idle > 0s) hang_up_at_ = now_ + closes_when_idle;
  if (auto answer = script ? script(bytes) : std::nullopt) return inject(std::move(*answer));
  far_end.receive(bytes, now_);
}

void VirtualCable::wake(const WakeOnLan& /*target*/) {
  ++wake_calls;
  if (on_wake) on_wake();
  if (!unplugged_) awake_from_ = std::min(awake_from_, now_ + time_to_wake);
}

void VirtualCable::finish_opening() {
  opens_at_ = never;
  if (unplugged_ || dark()) {
    return line.open_failed(line.settings().tcp ? Link::connect_failed : Link::port_missing, "unplugged", now_);
  }
  open_ = true;
  half_open_ = false;
  ++connections;
  if (!refuses_with_banner) far_end.reset(now_);
  if (make_server) server_ = make_server();
  if (server_) from_server_ = server_->take_output();
  conduit.opened(now_);
  if (!refuses_with_banner) return;
  inject("Port already in use\r\n");
  hang_up_at_ = now_ + 2ms;
}

void VirtualCable::deliver() {
  while (!from_server_.empty()) conduit.received(std::exchange(from_server_, {}), now_);
  while (const auto output = far_end.take_output(now_)) {
    if (!open_ || half_open_ || hang_up_at_ <= now_) continue;
    if (output->disconnect) {
      hang_up();
    } else {
      hand_over(output->bytes);
    }
  }
  while (!injected_.empty() && injected_.begin()->first <= now_) {
    const auto bytes = injected_.extract(injected_.begin());
    if (open_ && !bytes.mapped().empty()) hand_over(bytes.mapped());
  }
}

void VirtualCable::hand_over(ByteView bytes) {
  if (!server_) return conduit.received(bytes, now_);
  if (!server_->ready()) return;
  server_->send(bytes);
  conduit.received(server_->take_output(), now_);
}

bool VirtualCable::dark() const { return sleeps() && now_ < awake_from_ && far_end.next_output() == never; }

bool VirtualCable::sleeps() const {
  return dark_in_standby && !far_end.displays().empty() && !far_end.displays().front()->is_on();
}

}  // namespace d2m::test
