#include "bridge/service/service.hpp"

#include <spdlog/spdlog.h>
#include <sys/utsname.h>

#include <fstream>

#include "bridge/io/file_limit.hpp"
#include "bridge/io/live_line.hpp"
#include "bridge/version.hpp"

namespace d2m {
namespace {

std::int64_t unix_milliseconds() { return std::chrono::system_clock::now().time_since_epoch() / 1ms; }

std::string boot_of_machine() {
  std::string id;
  std::ifstream{"/proc/sys/kernel/random/boot_id"} >> id;
  return id.substr(0, 8);
}

std::string machine_name() {
  utsname system{};
  ::uname(&system);
  return system.nodename;
}

void warn_if_files_are_short(const Settings& settings) {
  // For the broker, BACnet, name look-ups, Wake-on-LAN and the configuration's files.
  constexpr std::size_t spare_files = 32;
  const auto lines = settings.lines.size();
  const auto needed = lines + spare_files + (settings.http ? http::most_connections : 0);
  if (const auto limit = raise_file_limit(); limit < needed) {
    spdlog::error(
        "{} lines need {} open files, but the limit is {}, so some will stay offline; raise it with ulimit -n, or "
        "LimitNOFILE under systemd",
        lines, needed, limit);
  }
}

}  // namespace

Service::Service(EventLoop& loop, Settings settings, std::function<void(const Message&)> on_sent)
    : loop_{loop},
      started_with_{settings},
      agenda_timer_{loop, [this] { site_.agenda().run(); }},
      site_{{EventLoop::now, unix_milliseconds, [this](TimePoint time) { agenda_timer_.at(time); },
             [this](Task task) { loop_.post(std::move(task)); }, boot_of_machine()},
            local_time,
            [this](const LineSettings& line) { return std::make_unique<LiveLine>(loop_, line); }},
      transport_{loop, std::move(on_sent)},
      hub_{settings.mqtt.enabled ? std::make_unique<Hub>(settings, site_, transport_,
                                                         [this](bool connected) { broker_changed(connected); })
                                 : nullptr},
      routes_{settings.http ? std::make_unique<http::Routes>(settings, machine_name(), site_) : nullptr} {
  spdlog::info("display2mqtt {} starts as bridge \"{}\"", version, settings.bridge_name);
  if (routes_) {
    server_.emplace(loop, settings.http->listen, std::bind_front(&http::Routes::serve, routes_.get()));
    spdlog::info("the status page is at {}", page_url());
  }
  if (settings.bacnet) start_bacnet(*settings.bacnet);
  apply(std::move(settings));
  loop.on_termination([this] { begin_shutdown(); });
  // A broker that is down is waited for, and must not hold up the boot.
  loop.post([this] {
    systemd_.notify(hub_ ? "READY=1\nSTATUS=Waiting for the broker" : "READY=1\nSTATUS=Running without a broker");
  });
}

void Service::start_bacnet(const BacnetSettings& settings) {
  auto& port = bacnet_port_.emplace(loop_, settings.listen, [this](const Ipv4Endpoint& sender, ByteView datagram) {
    // A write that is acknowledged now would never be carried out.
    if (!shutdown_.has_begun()) bacnet_->receive(sender, datagram);
  });
  bacnet_ = std::make_unique<bacnet::Device>(
      settings, site_, bacnet::Attachment{port.address(), port.broadcasts(), std::bind_front(&UdpPort::send, &port)},
      [this] {
        if (routes_) routes_->show(bacnet_->status());
      });
  if (routes_) routes_->show(bacnet_->status());
  spdlog::info("BACnet device {} listens on {}, {}", settings.device_instance, to_text(port.address()),
               settings.writers.empty() ? "read-only" : "with writers");
}

std::string Service::page_url() const {
  return server_ ? "http://" + to_text(HostPort{started_with_.http->listen.host, server_->port()}) + "/" : "";
}

void Service::apply(Settings settings) {
  warn_if_files_are_short(settings);
  site_.apply(std::move(settings));
  // Without a broker, no earlier run has left anything to wait for.
  if (!hub_) site_.recalled();
}

void Service::broker_changed(bool connected) {
  if (routes_) routes_->set_broker_connected(connected);
  systemd_.notify(connected ? "STATUS=Connected to the broker" : "STATUS=Waiting for the broker");
}

void Service::reconfigure(Settings settings) {
  if (shutdown_.has_begun()) return;
  if (started_with_ != settings) {
    spdlog::warn(
        "the bridge's name, [mqtt], [http], [bacnet], [homeassistant] and [telemetry] stay as they are until a "
        "restart");
  }
  apply(std::move(settings));
}

void Service::begin_shutdown() {
  if (shutdown_.has_begun()) return;
  spdlog::info("shutting down");
  systemd_.notify("STOPPING=1");
  shutdown_.begin();
}

}  // namespace d2m
