#include "tests/harness/virtual_bridge.hpp"

namespace d2m::test {
namespace {

std::tm fixed_local_time() {
  return {.tm_sec = 5, .tm_min = 30, .tm_hour = 8, .tm_mday = 15, .tm_mon = 6, .tm_year = 126};
}

}  // namespace

VirtualBridge::VirtualBridge(const BridgeSettings& settings, const TimePoint& now, const VirtualMachine& machine,
                             VirtualBroker& broker, Fleet::MakeLine make_line)
    : now_{now},
      site_{{[this] { return now_; },
             [this, &machine] { return (now_ - long_ago + machine.clock_offset) / 1ms; },
             [this](TimePoint time) { agenda_due_ = time; },
             {},
             std::to_string(machine.boots)},
            fixed_local_time,
            std::move(make_line)},
      link_{broker},
      hub_{!settings.mqtt.enabled ? nullptr
                                  : std::make_unique<Hub>(settings, site_, link_,
                                                          [this](bool connected) {
                                                            connected_ = connected;
                                                            if (routes_) routes_->set_broker_connected(connected);
                                                          })},
      routes_{settings.http ? std::make_unique<http::Routes>(settings, "Cupboard", site_) : nullptr} {
  if (!settings.bacnet) return;
  const auto& address = settings.bacnet->listen;
  bacnet::Attachment attachment{address, {}, [this](const Ipv4Endpoint& to, ByteView bytes) {
                                  datagrams.push_back({to, Bytes{bytes}});
                                }};
  if (!address.is_loopback()) attachment.broadcasts.push_back({address.host | 0xFFU, address.port});
  const auto show = [this] {
    if (routes_) routes_->show(bacnet_->status());
  };
  bacnet_ = std::make_unique<bacnet::Device>(*settings.bacnet, site_, std::move(attachment), show);
  show();
}

void VirtualBridge::apply(Settings settings) {
  site_.apply(std::move(settings));
  if (!hub_) site_.recalled();
}

void VirtualBridge::step() {
  if (frozen()) return;
  link_.step();
  if (agenda_due_ <= now_) site_.agenda().run();
}

}  // namespace d2m::test
