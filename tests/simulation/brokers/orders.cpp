#include "tests/simulation/brokers/orders.hpp"

#include <fmt/core.h>

#include "tests/simulation/check.hpp"
#include "topics/json.hpp"

namespace d2m::test::brokers {
namespace {

/// The volumes below are for the front panel, and the simulators start at 50.
constexpr int first_volume = 51;
/// A stall is noticed by a ping, which may have been sent this much later.
constexpr Duration blind_spot = 8s;

[[noreturn]] void fail_order(int volume, const std::string& what) {
  throw BrokenPromise{fmt::format("the command for volume {} {}", volume, what)};
}

}  // namespace

Orders::Orders(Stage& stage) : stage_{stage} {
  stage.site.broker().on_delivery = std::bind_front(&Orders::delivered, this);
  stage.on_step = [this] { take_results(); };
  stage.on_change = [this](const std::string& property, const std::string& value) {
    if (property == "volume" && std::stoi(value) >= first_volume) ran(std::stoi(value));
  };
}

void Orders::send(const BridgePlan& bridge, const Screen& screen) {
  const int volume = first_volume + static_cast<int>(orders_.size());
  if (volume > 100) return;
  const auto now = stage_.site.now();
  // A reload can cut an exchange short, and the line then waits until its reply can no longer come.
  const bool on_first_connection = stage_.site.broker().connections == 1 && stage_.calm_since(now - 3s);
  orders_[volume] = {bridge.number, screen.id, now, stage_.calm_since(now - 1min) || on_first_connection};
  stage_.tell(fmt::format("volume {} for {}", volume, bridge.topic(screen.id)));
  stage_.site.deliver({bridge.topic(screen.id + "/set"), fmt::format(R"({{"volume":{0},"id":{0}}})", volume)});
}

void Orders::excuse(const BridgePlan& bridge) {
  for (auto& [volume, record] : orders_)
    record.excused = record.excused || (record.due && record.bridge == bridge.number);
}

void Orders::delivered(const std::string& client_id, const Message& message) {
  if (!message.topic.ends_with("/set") || !message.payload.starts_with('{')) return;
  auto& record = orders_.at(Json::parse(message.payload).at("id"));
  const auto& bridge = stage_.bridges.at(std::stoul(client_id));
  if (!stage_.site.bridge(bridge.number)->site().has(record.id)) return;
  record.moved = std::exchange(record.due, true);
  record.bridge = bridge.number;
  record.excused = bridge.qos == 0 || stage_.site.broker().manners.terms.qos == 0;
}

void Orders::ran(int volume) {
  auto& record = orders_.at(volume);
  if (record.moved) return;
  if (std::exchange(record.ran, true)) fail_order(volume, "ran twice");
  if (record.result.find("expired") != std::string::npos) fail_order(volume, "ran after it had expired");
  const auto age = stage_.site.now() - record.sent;
  if (age > Stage::command_timeout + blind_spot) fail_order(volume, "ran when it was " + to_text(age) + " old");
}

void Orders::take_results() {
  auto& broker = stage_.site.broker();
  if (!broker.offences.empty()) throw BrokenPromise{"the broker's terms are broken: " + broker.offences.front()};
  if (std::exchange(connections_, broker.connections) != broker.connections) connected_at_ = stage_.site.now();
  for (const auto& message : std::exchange(broker.published, {})) {
    if (!message.topic.ends_with("/result")) continue;
    const auto result = Json::parse(message.payload);
    if (result.contains("id")) answered(result.at("id"), orders_.at(result.at("id")), message.payload);
  }
}

void Orders::answered(int volume, Record& record, const std::string& result) {
  if (record.moved) {
    record.result = result;
    return;
  }
  const bool undisturbed = connected_at_ < record.sent && stage_.calm_since(record.sent);
  if (!record.result.empty() && (record.result != result || undisturbed)) fail_order(volume, "got a second result");
  if (!std::exchange(record.result, result).empty()) return;
  const bool ok = Json::parse(result).at("status") == "ok";
  if (ok && !record.ran) fail_order(volume, "is ok, but did not run");
  if (record.ran && result.find("expired") != std::string::npos) fail_order(volume, "ran, yet has expired");

  // Also while everything is published for the first time. A narrow window has no room to keep for results.
  const bool roomy = stage_.site.broker().manners.terms.receive_maximum >= 20;
  const auto took = stage_.site.now() - record.sent;
  if (ok && record.promptly && undisturbed && roomy && took > 4 * stage_.round_trip() + 200ms)
    fail_order(volume, "took " + to_text(took) + " although nothing was wrong");
}

std::string Orders::unsettled() const {
  for (const auto& [volume, record] : orders_) {
    if (record.due && !record.excused && record.result.empty())
      return fmt::format("the command for volume {} got no result", volume);
  }
  return {};
}

}  // namespace d2m::test::brokers
