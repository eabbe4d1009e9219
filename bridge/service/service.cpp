#include "bridge/service/service.hpp"

#include <spdlog/spdlog.h>
#include <sys/utsname.h>

#include "bridge/version.hpp"

namespace d2m {
namespace {

// Both count from the signal, and leave time to exit within three seconds.
constexpr Duration time_for_commands = 1s;
constexpr Duration time_for_goodbye = 2s;

std::int64_t unix_milliseconds() { return std::chrono::system_clock::now().time_since_epoch() / 1ms; }

std::string machine_name() {
  utsname system{};
  ::uname(&system);
  return system.nodename;
}

}  // namespace

Service::Service(EventLoop& loop, Settings settings, std::function<void(const Message&)> on_sent)
    : loop_{loop},
      started_with_{settings},
      agenda_timer_{loop, [this] { hub_.agenda().run(); }},
      hub_{settings,
           {EventLoop::now, unix_milliseconds, [this](TimePoint time) { agenda_timer_.at(time); }},
           [this] { client_.flush_soon(); }},
      routes_{settings.http ? std::make_unique<http::Routes>(settings, machine_name(), hub_) : nullptr},
      client_{loop,
              {.settings = settings.mqtt,
               .will = {hub_.topics().of_bridge("availability"), "offline", true},
               .subscriptions = hub_.subscriptions(settings.mqtt.qos, settings.other_shards.has_value())},
              hub_.publisher(),
              {.connected = [this] { broker_connected(); },
               .disconnected = [this] { broker_lost(); },
               .received = [this](const Message& message) { hub_.received(message); },
               .sent = std::move(on_sent)}},
      shutdown_timer_{loop, [this] { continue_shutdown(); }} {
  spdlog::info("display2mqtt {} starts as bridge \"{}\"", version, settings.bridge_name);
  if (routes_) {
    server_.emplace(loop, settings.http->listen, std::bind_front(&http::Routes::serve, routes_.get()));
    spdlog::info("the status page is at {}", page_url());
  }
  fleet_.apply(std::move(settings));
  loop.on_termination([this] { begin_shutdown(); });
  // A broker that is down is waited for, and must not hold up the boot.
  loop.post([this] { systemd_.notify("READY=1\nSTATUS=Waiting for the broker"); });
}

std::string Service::page_url() const {
  return server_ ? "http://" + to_text(HostPort{started_with_.http->listen.host, server_->port()}) + "/" : "";
}

void Service::broker_connected() {
  said_goodbye_ ? hub_.say_goodbye() : audience_.connected();
  systemd_.notify("STATUS=Connected to the broker");
}

void Service::broker_lost() {
  audience_.disconnected();
  systemd_.notify("STATUS=Waiting for the broker");
}

void Service::reconfigure(Settings settings) {
  if (shutdown_began_ != never) return;
  if (started_with_ != settings) {
    spdlog::warn("the bridge's name, [mqtt], [http], [homeassistant] and [telemetry] stay as they are until a restart");
  }
  fleet_.apply(std::move(settings));
}

void Service::begin_shutdown() {
  if (shutdown_began_ != never) return;
  spdlog::info("shutting down");
  systemd_.notify("STOPPING=1");
  shutdown_began_ = EventLoop::now();
  fleet_.stop_taking_commands();
  continue_shutdown();
}

void Service::continue_shutdown() {
  const auto elapsed = EventLoop::now() - shutdown_began_;
  if (!said_goodbye_ && (elapsed > time_for_commands || !fleet_.commands_under_way())) {
    fleet_.shut_down();
    hub_.say_goodbye();
    said_goodbye_ = true;
  }
  if (said_goodbye_ && (elapsed > time_for_goodbye || !client_.connected() || client_.all_acknowledged())) {
    client_.close();
    loop_.stop();
    return;
  }
  shutdown_timer_.at(EventLoop::now() + 10ms);
}

}  // namespace d2m
