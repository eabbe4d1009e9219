#include "bridge/bacnet/tally.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "bridge/bacnet/codes.hpp"

namespace d2m::bacnet {
namespace {

constexpr Duration between_news = 2s;

std::string name_of_service(std::uint8_t service) {
  switch (Confirmed{service}) {
    case Confirmed::subscribe_cov: return "SubscribeCOV";
    case Confirmed::read_property: return "ReadProperty";
    case Confirmed::read_property_multiple: return "ReadPropertyMultiple";
    case Confirmed::write_property: return "WriteProperty";
    case Confirmed::write_property_multiple: return "WritePropertyMultiple";
    case Confirmed::device_communication_control: return "DeviceCommunicationControl";
    default: return "service " + std::to_string(service);
  }
}

}  // namespace

Tally::Tally(BacnetStatus initial, Agenda& agenda, std::function<void()> changed)
    : status_{std::move(initial)}, agenda_{agenda}, alarm_{agenda, [this, changed = std::move(changed)] {
                                                             next_news_ = agenda_.now() + between_news;
                                                             changed();
                                                           }} {}

void Tally::request(std::uint32_t host) {
  auto& clients = status_.clients;
  if (clients.size() == most_clients && !clients.contains(host))
    clients.erase(std::ranges::min_element(clients, {}, [](const auto& client) { return client.second.last_seen; }));
  auto& client = clients[host];
  client.last_seen = agenda_.unix_milliseconds();
  ++client.requests;
  ++status_.requests;
  tell_soon();
}

void Tally::error(std::uint32_t host, std::uint8_t service, const char* name) {
  auto& client = status_.clients.at(host);
  client.last_error = name_of_service(service) + ": " + name;
  ++client.errors;
  ++status_.errors;
  spdlog::debug("BACnet client {}: {}", dotted(host), client.last_error);
}

void Tally::stranger_wrote(std::uint32_t host) {
  if (of_strangers_.allows()) spdlog::warn("BACnet client {} may not write: it is not in bacnet.writers", dotted(host));
}

void Tally::set_subscriptions(std::size_t count) {
  status_.subscriptions = count;
  tell_soon();
}

void Tally::set_registered(bool registered) {
  status_.registered = registered;
  tell_soon();
}

}  // namespace d2m::bacnet
