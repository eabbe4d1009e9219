#include "tests/harness/virtual_site.hpp"

#include <stdexcept>
#include <utility>

namespace d2m::test {
namespace {

constexpr int most_steps_at_one_instant = 1000;
constexpr int most_rounds_at_one_instant = 100000;

Settings settings_from(std::string_view configuration, const std::optional<Shard>& shard) {
  auto loaded = parse_settings(configuration, "site.toml", [](const char*) { return std::nullopt; });
  if (!loaded.problems.empty()) throw std::invalid_argument{to_text(loaded.problems.front())};
  if (shard) keep_shard(loaded.settings, *shard);
  return std::move(loaded.settings);
}

}  // namespace

/// A bridge's use of a cable, which outlives it.
class VirtualSite::PluggedLine final : public RunningLine {
 public:
  PluggedLine(Socket& socket, const VirtualBridge& user, const LineSettings& settings) : socket_{socket} {
    if (std::exchange(socket.user, &user) != nullptr) throw std::logic_error{"two bridges use " + settings.port};
    socket.cable->replace_line(settings);
  }
  PluggedLine(const PluggedLine&) = delete;
  PluggedLine& operator=(const PluggedLine&) = delete;
  ~PluggedLine() override {
    socket_.cable->replace_line(socket_.cable->line.settings());
    socket_.user = nullptr;
  }

  Line& line() override { return socket_.cable->line; }
  void advance_soon() override { socket_.stirred = true; }

 private:
  Socket& socket_;
};

VirtualSite::VirtualSite(std::string_view configuration, const SiteOptions& options) : options_{options} {
  broker_.retained = options.retained;
  broker_.manners = options.manners;
  if (!options.clock.empty()) set_clock(parse_stamp(options.clock).value());
  start_bridge(configuration);
}

UnixTime VirtualSite::wall_time() const {
  return UnixTime{std::chrono::floor<std::chrono::seconds>(now_ - long_ago + machine_.clock_offset)};
}

void VirtualSite::start_bridge(std::string_view configuration, int number) {
  auto settings = settings_from(configuration, options_.shard);
  if (number == 0) topics_ = {settings.mqtt.base_topic, settings.bridge_name};
  kill_bridge(number);
  const auto plug = [this, number](const LineSettings& line) {
    return std::make_unique<PluggedLine>(sockets_.at(line.port), bridges_.at(number), line);
  };
  auto& started = bridges_.try_emplace(number, settings, now_, machine_, broker_, plug).first->second;
  apply(std::move(settings), started);
  exchange_messages();
}

void VirtualSite::reload(std::string_view configuration, int number) {
  apply(settings_from(configuration, options_.shard), bridges_.at(number));
}

void VirtualSite::stop_bridge(int number) {
  bridges_.at(number).terminate();
  if (!run_until([&] { return !bridges_.contains(number); }, 1min)) throw std::logic_error{"the bridge does not exit"};
}

VirtualBridge* VirtualSite::bridge(int number) { return bridges_.contains(number) ? &bridges_.at(number) : nullptr; }

void VirtualSite::apply(Settings settings, VirtualBridge& bridge) {
  for (const auto& line : settings.lines) lay_cable(line);
  bridge.apply(std::move(settings));
}

void VirtualSite::lay_cable(const LineSettings& line) {
  if (!sockets_.contains(line.port)) {
    sockets_[line.port] = {&cables_.emplace_back(line, now_, options_.seed + cables_.size()), line.protocol};
    sockets_in_order_.push_back(&sockets_.at(line.port));
  }
  auto& cable = *sockets_.at(line.port).cable;
  for (const auto& wanted : line.displays) {
    auto& place = places_[wanted.id] = {&cable, cable.far_end.find(wanted.address)};
    if (place.simulator != nullptr || options_.absent.contains(wanted.id)) continue;
    auto simulator = options_.simulator;
    simulator.address = wanted.address;
    if (!wanted.protocol->has_login && !options_.secured) simulator.password.clear();
    if (options_.on_change) simulator.on_change = std::bind_front(options_.on_change, wanted.id);
    place.simulator = &cable.far_end.add(std::move(simulator));
  }
}

void VirtualSite::run(Duration duration) {
  run_until([] { return false; }, duration);
}

bool VirtualSite::run_until(const std::function<bool()>& done, Duration limit) {
  const auto end = now_ + limit;
  for (int steps_at_this_instant = 0; steps_at_this_instant < most_steps_at_one_instant; ++steps_at_this_instant) {
    const auto next = step();
    if (done()) return true;
    if (now_ == end) return false;
    if (next <= now_) continue;
    now_ = std::min(next, end);
    steps_at_this_instant = 0;
  }
  throw std::logic_error{"the scheduler spins without letting time pass"};
}

TimePoint VirtualSite::step() {
  auto next = never;
  for (auto* socket : sockets_in_order_) {
    socket->stirred = false;
    if (socket->user == nullptr || !socket->user->frozen()) next = std::min(next, socket->cable->step());
  }
  next = std::min(next, exchange_messages());
  return std::ranges::any_of(sockets_in_order_, &Socket::stirred) ? now_ : next;
}

/// Until the bridges and the broker have nothing more to do at this instant.
TimePoint VirtualSite::exchange_messages() {
  for (int rounds = 0; rounds < most_rounds_at_one_instant; ++rounds) {
    for (auto& [number, each] : bridges_) each.step();
    std::erase_if(bridges_, [](const auto& entry) { return entry.second.has_exited(); });
    auto next = broker_.step();
    for (const auto& [number, each] : bridges_) next = std::min(next, each.next());
    if (next > now_) return next;
  }
  throw std::logic_error{"the bridge and the broker talk without end"};
}

void VirtualSite::send(const std::string& topic, const std::string& payload) {
  deliver({topics_.base + "/" + topic, payload});
}

void VirtualSite::deliver(const Message& message) {
  broker_.publish(message);
  exchange_messages();
}

std::string VirtualSite::command(const std::string& topic, const std::string& payload) {
  const auto result_topic = topics_.of(topic.substr(0, topic.find('/')), "result");
  auto next = published.size();
  send(topic, payload);
  const auto answered = [&] {
    while (next < published.size() && published[next].topic != result_topic) ++next;
    return next < published.size();
  };
  if (!run_until(answered, 5min)) throw std::runtime_error{"no result for " + topic};
  return published[next].payload;
}

void VirtualSite::change_at_panel(const std::string& id, std::string_view property, Value value) {
  auto& far_end = cable(id).far_end;
  far_end.change_at_panel(display(id), *find_property(far_end.protocol().properties, property), std::move(value), now_);
}

void VirtualSite::lose_broker() {
  broker_.stop();
  exchange_messages();
}

void VirtualSite::restart_broker() {
  lose_broker();
  retained_messages.clear();
  broker_.start();
  if (!run_until([this] { return bridges_.at(0).connected(); }, 1min)) throw std::logic_error{"it does not reconnect"};
}

std::string VirtualSite::retained(const std::string& topic) const {
  const auto found = retained_messages.find(topics_.base + "/" + topic);
  return found == retained_messages.end() ? "" : found->second;
}

std::vector<std::string> VirtualSite::history(const std::string& topic) const {
  const auto whole = topics_.base + "/" + topic;
  std::vector<std::string> payloads;
  for (const auto& message : published) {
    if (message.topic == whole) payloads.push_back(message.payload);
  }
  return payloads;
}

}  // namespace d2m::test
