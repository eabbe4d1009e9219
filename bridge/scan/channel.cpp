#include "bridge/scan/channel.hpp"

#include <spdlog/spdlog.h>

#include <utility>

namespace d2m::scan {
namespace {

constexpr Duration time_to_greet = 250ms;
/// A peer that closes connections may need a moment before it takes the next.
constexpr Duration before_second_connect = 500ms;
constexpr std::size_t most_heard = 4096;
constexpr std::size_t longest_opening = 1024;
constexpr std::size_t noise_sample = 24;

}  // namespace

bool Channel::connect(PortSetting setting) {
  setting_ = setting;
  greeting_.clear();
  opening_.clear();
  spoken_ = false;
  auto fault = wire_.open(setting);
  if (fault && symptoms_.opened) {
    receive(now() + before_second_connect);
    fault = wire_.open(setting);
  }
  symptoms_.fault = fault.value_or("");
  if (fault) return false;
  symptoms_.opened = true;
  for (const auto until = now() + time_to_greet; setting.baud == 0 && now() < until && !stopped();) receive(until);
  return true;
}

void Channel::await_greeting(Duration time, const std::function<bool()>& has_come) {
  auto until = now() + time - time_to_greet;
  while (now() < until && is_open() && !stopped() && !has_come()) receive(until);
  // It may come in pieces.
  until = std::min(until, now() + time_to_greet);
  while (now() < until && is_open() && !stopped()) receive(until);
}

Duration Channel::send(const Bytes& request) {
  if (request.empty()) return 0s;
  spdlog::trace("-> {}", to_hex(request));
  wire_.send(request);
  sent_.push_back(request);
  last_request_ = request;
  last_sent_ = now();
  spoken_ = true;
  return setting_.baud == 0 ? 0s : Duration{1s} * 2 * std::ssize(request) * setting_.format.bits() / setting_.baud;
}

void Channel::end_line(const Bytes& terminator) {
  if (spoken_ && !last_request_.ends_with(terminator)) send(terminator);
}

Bytes Channel::receive(TimePoint until) {
  const bool was_open = is_open();
  auto bytes = wire_.receive(std::min(until, deadline_));
  if (was_open && !is_open()) symptoms_.hangs_up = true;
  symptoms_.advice = wire_.advice();
  if (wire_.found_telnet() && !std::exchange(symptoms_.found_telnet, true)) {
    greeting_.clear();
    opening_.clear();
    heard_.clear();
  }
  if (!bytes.empty()) spdlog::trace("<- {}", to_hex(bytes));
  if (!spoken_ && greeting_.size() < most_heard) greeting_ += bytes;
  if (opening_.size() < longest_opening) opening_ += bytes;
  if (heard_.size() < most_heard) heard_ += bytes;
  return bytes;
}

void Channel::note_noise() {
  auto heard = std::exchange(heard_, {});
  for (const auto& request : std::exchange(sent_, {})) {
    const auto echo = heard.find(request);
    if (echo == Bytes::npos) continue;
    heard.erase(echo, request.size());
    symptoms_.echoes = true;
  }
  if (!heard.empty()) symptoms_.noise.try_emplace(setting_.baud, heard.substr(0, noise_sample));
}

bool Channel::stopped() {
  symptoms_.cut_short = now() >= deadline_ || wire_.interrupted();
  return symptoms_.cut_short || !symptoms_.fault.empty();
}

}  // namespace d2m::scan
