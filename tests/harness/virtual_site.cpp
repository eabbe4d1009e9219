#include "tests/harness/virtual_site.hpp"

#include <stdexcept>

#include "model/text.hpp"

namespace d2m::test {
namespace {

constexpr int most_steps_at_one_instant = 1000;

Settings settings_from(std::string_view configuration, const std::optional<Shard>& shard) {
  auto loaded = parse_settings(configuration, "site.toml", [](const char*) { return std::nullopt; });
  if (!loaded.problems.empty()) throw std::invalid_argument{to_text(loaded.problems.front())};
  if (shard) keep_shard(loaded.settings, *shard);
  return std::move(loaded.settings);
}

std::tm fixed_local_time() { return {.tm_sec = 5, .tm_min = 30, .tm_hour = 8, .tm_mday = 15, .tm_mon = 6}; }

}  // namespace

VirtualSite::VirtualSite(std::string_view configuration, const SiteOptions& options)
    : VirtualSite{settings_from(configuration, options.shard), options} {}

VirtualSite::VirtualSite(Settings settings, const SiteOptions& options)
    : retained_messages{options.retained},
      hub_{settings,
           {[this] { return now_; }, [this] { return (now_ - long_ago) / 1ms; },
            [this](TimePoint time) { agenda_due_ = time; }},
           [] {}},
      routes_{settings.http ? std::make_unique<http::Routes>(settings, "Cupboard", hub_) : nullptr},
      stagger_{settings.power_stagger} {
  for (auto& line : settings.lines) {
    auto& added = cables_.emplace_back(line, now_, options.seed + cables_.size());
    audience_.add(added.line);
    for (const auto& wanted : line.displays) {
      auto& member = added.line.add(wanted, {audience_, fixed_local_time, stagger_});
      audience_.add(member, added.line, std::bind_front(&Display::submit, &member));
      const auto& id = member.settings().id;
      auto simulator = options.simulator;
      simulator.address = member.settings().address;
      if (!member.settings().protocol->has_login && !options.secured) simulator.password.clear();
      if (options.on_change) simulator.on_change = std::bind_front(options.on_change, id);
      places_[id] = {&added, options.absent.contains(id) ? nullptr : &added.far_end.add(std::move(simulator))};
    }
  }
  hub_.end_change(settings.other_shards);
  connect();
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
  for (auto& each : cables_) next = std::min(next, each.step());
  if (agenda_due_ <= now_) hub_.agenda().run();
  while (auto message = connected_ ? hub_.publisher().next() : std::nullopt) {
    if (message->retained && message->payload.empty()) retained_messages.erase(message->topic);
    if (message->retained && !message->payload.empty()) retained_messages[message->topic] = message->payload;
    published.push_back(std::move(*message));
  }
  return std::min(next, agenda_due_);
}

void VirtualSite::send(const std::string& topic, const std::string& payload) {
  deliver({topics_.base + "/" + topic, payload});
}

void VirtualSite::deliver(const Message& message) { hub_.received(message); }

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
  connected_ = false;
  audience_.disconnected();
}

void VirtualSite::restart_broker() {
  retained_messages.clear();
  connect();
}

void VirtualSite::connect() {
  connected_ = true;
  audience_.connected();
  for (const auto& subscription : hub_.subscriptions(0, false)) {
    const auto filter = split(subscription.filter, '/');
    for (const auto& [topic, payload] : retained_messages) {
      const auto fits = [](auto wanted, auto level) { return wanted == "+" || wanted == level; };
      if (std::ranges::equal(filter, split(topic, '/'), fits)) hub_.received({topic, payload, true});
    }
  }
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
