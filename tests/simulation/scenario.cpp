#include "tests/simulation/scenario.hpp"

#include <spdlog/spdlog.h>

#include "drivers/catalogue.hpp"
#include "tests/harness/dice.hpp"
#include "tests/harness/virtual_site.hpp"
#include "tests/simulation/ledger.hpp"
#include "topics/json.hpp"

namespace d2m::test {
namespace {

constexpr int events = 60;
/// Long enough to step every level across its range, and to try again what seemed to be missing.
constexpr Duration time_to_settle = 30min;

struct Member {
  std::string id;
  const Protocol* protocol;
  bool absent;
};

class Scenario {
 public:
  explicit Scenario(std::uint64_t seed) : dice_{seed}, site_{make_up_site(seed), options_} {
    for (const auto& member : members_) {
      for (const auto& property : member.protocol->properties) {
        if (member.absent || property.type == Type::action) continue;
        ledgers_.at(member.id).holds(property.name, to_text(site_.display(member.id).value(property.name)));
      }
    }
  }

  void run(Tally& tally) {
    for (int i = 0; i < events; ++i) {
      happen();
      pass(dice_.one_in(3) ? 0ms : dice_.one_in(8) ? dice_.between(1, 40) * 1000ms : dice_.between(1, 1500) * 1ms);
    }
    end_faults();
    std::string difference;
    // Twice in a row, so that agreement is no accident on the way to something else.
    for (int agreements = 0, round = 0; agreements < 2; ++round) {
      if (round * 15s > time_to_settle) {
        for (const auto& [id, ledger] : ledgers_) ledger.check_all_answered();
        throw BrokenPromise{difference};
      }
      pass(15s);
      difference = first_difference();
      agreements = difference.empty() ? agreements + 1 : 0;
    }
    for (const auto& [id, ledger] : ledgers_) ledger.check_all_answered();
    tally.commands += static_cast<std::uint64_t>(commands_);
    for (const auto& cable : site_.cables()) {
      tally.exchanges += cable.line.counters().exchanges;
      tally.timeouts += cable.line.counters().timeouts;
    }
  }

 private:
  std::string make_up_site(std::uint64_t seed) {
    options_.seed = seed;
    options_.simulator.warmup = dice_.one_in(2) ? 0s : dice_.between(1, 15) * 1s;
    options_.simulator.password = dice_.one_in(2) ? "secret" : "";
    options_.simulator.later_firmware = dice_.one_in(2);
    if (dice_.one_in(3)) options_.simulator.lacks = {dice_.pick(std::array{"aspect", "bass", "model", "sharpness"})};
    options_.on_change = [this](const std::string& id, const std::string& name, const std::string& value) {
      take_results();
      spdlog::debug("{} s: {} has {} {}", seconds(), id, name, value);
      if (!at_panel_) ledgers_.at(id).changed_by_wire(name, value);
      ledgers_.at(id).holds(name, value);
    };
    // Discovery takes no part in the promises, and would take most of the time.
    auto text = fmt::format("homeassistant.enabled = false\nbridge.power_stagger = {}\n", dice_.one_in(4) ? 3 : 0);
    text += fmt::format("[defaults]\ncommand_timeout = {}\npoll_settings = 30\npassword = 'secret'\n",
                        dice_.pick(std::array{2, 10, 30}));

    for (int line = dice_.between(1, 2); line > 0; --line) {
      const auto* protocol = dice_.pick(protocols());
      const auto port = dice_.one_in(2) && !protocol->network_only ? fmt::format("/dev/line{}", line)
                                                                   : fmt::format("tcp://192.0.2.{}:1", line);
      for (int address = protocol->addressing.none ? 1 : dice_.between(1, 3); address > 0; --address) {
        const auto& member =
            members_.emplace_back(Member{fmt::format("d{}{}", line, address), protocol, dice_.one_in(8)});
        if (member.absent) options_.absent.insert(member.id);
        ledgers_.try_emplace(member.id, member.id, protocol->properties);
        text += fmt::format("[displays.{}]\nprotocol = '{}'\nport = '{}'\naddress = {}\n", member.id, protocol->name,
                            port, address);
      }
    }
    spdlog::debug("{}warm-up {}, absent {}", text, to_text(options_.simulator.warmup), options_.absent.size());
    return text;
  }

  void happen() {
    const auto member = dice_.pick(members_);
    const auto roll = dice_.between(1, 100);
    if (roll <= 50) return command(member, 1);
    if (roll <= 58) return command(member, 3);
    if (roll <= 60) {
      for (int i = dice_.one_in(10) ? 200 : 12; i > 0; --i) command(member, 1);
      return;
    }
    if (roll <= 72) return touch_panel(member);
    if (roll <= 74) return site_.restart_broker();
    disturb(member);
  }

  /// A property of the member's table that the simulation may change, and a value for it.
  std::pair<const Property*, Value> any_setting(const Member& member) {
    const auto& table = member.protocol->properties;
    // A repeated press shows only when its reply is lost, so presses must be many.
    if (const auto* key = find_property(table, "key"); key != nullptr && dice_.one_in(4))
      return {key, dice_.pick(key->tokens())};
    while (true) {
      const auto& property =
          table.at(static_cast<std::size_t>(dice_.between(0, dice_.one_in(2) ? 3 : std::ssize(table) - 1)));
      if (!property.writable() || property.command_line_only || property.name == "auto_notification") continue;
      if (property.name == stepped_level) return {&property, dice_.one_in(2) ? "up" : "down"};
      if (property.type == Type::on_off) return {&property, !dice_.one_in(property.name == "power" ? 3 : 2)};
      if (property.type == Type::level) return {&property, (property.min + property.max) / 2 + dice_.between(-3, 3)};
      if (property.type == Type::choice || property.name == "key") return {&property, dice_.pick(property.tokens())};
    }
  }

  void command(const Member& member, int properties) {
    std::map<std::string, std::string> wishes;
    for (int i = 0; i < properties; ++i) {
      const auto [property, value] = any_setting(member);
      wishes[property->name] = property->type == Type::on_off && dice_.one_in(8) ? "toggle" : to_text(value);
    }
    const bool to_all = dice_.one_in(10);
    auto& [name, value] = *wishes.begin();
    if (properties == 1 && name != "key" && dice_.one_in(8)) value.clear();
    const auto target = "display2mqtt/" + (to_all ? "all" : member.id);
    Message message{target + "/set", dump(wishes), false, "replies", std::to_string(++commands_)};
    if (properties == 1) message.topic = fmt::format("{}/{}/{}", target, name, value.empty() ? "get" : "set");
    if (properties == 1) message.payload = value;
    spdlog::debug("{} s: command {}: {} {}", seconds(), commands_, message.topic, message.payload);

    for (auto& [id, ledger] : ledgers_) {
      if (!to_all && id != member.id) continue;
      for (const auto& [property, wish] : wishes) ledger.sent(commands_, property, wish);
    }
    site_.deliver(message);
  }

  void touch_panel(const Member& member) {
    const auto [property, value] = any_setting(member);
    if (member.absent || !property->readable() || property->name == stepped_level) return;
    at_panel_ = true;
    site_.change_at_panel(member.id, property->name, value);
    at_panel_ = false;
  }

  void disturb(const Member& member) {
    auto& cable = site_.cable(member.id);
    const auto roll = dice_.between(0, 15);
    const bool fault = roll < std::ssize(fault_names());
    spdlog::debug("{} s: disturbance {} on {}", seconds(), fault ? fault_names().at(roll) : std::to_string(roll),
                  member.id);
    if (fault) {
      const auto kind = static_cast<Fault>(roll);
      cable.far_end.set_rate(kind, kind == Fault::echo ? 1.0 : dice_.pick(std::array{0.05, 0.3, 1.0}));
      if (kind == Fault::delay) cable.far_end.set_delay(dice_.between(100, 4000) * 1ms);
      // Two of ad notam's acknowledgements equal their requests, so the very first echo can pass for one.
      const bool misleading_echo = kind == Fault::echo && member.protocol->name == "adnotam";
      if (kind != Fault::delay && kind != Fault::duplicate && kind != Fault::corrupt && !misleading_echo) return;
      for (const auto& display : cable.line.displays()) ledgers_.at(display.settings().id).distrust_replies();
    } else if (roll == 9) {
      cable.unplug();
    } else if (roll == 10) {
      cable.hang_up();
    } else if (roll == 11 && cable.line.settings().tcp) {
      cable.go_half_open();
    } else {
      cable.plug_in();
      cable.far_end.clear_faults();
    }
  }

  void end_faults() {
    spdlog::debug("{} s: the faults end", seconds());
    for (auto& cable : site_.cables()) {
      cable.plug_in();
      cable.far_end.clear_faults();
    }
  }

  void pass(Duration duration) {
    site_.run(duration);
    take_results();
    for (auto& cable : site_.cables()) {
      cable.sent.clear();
      for (const auto& display : cable.line.displays()) {
        // One block of commands may be under way beside a full queue.
        if (display.unfinished_commands() > CommandQueue::capacity + 8) throw BrokenPromise{"a queue is unbounded"};
      }
      for (const auto& display : cable.far_end.displays()) {
        if (display->timing_violations() > 0) throw BrokenPromise{"a vendor's timing rule was broken"};
      }
    }
  }

  void take_results() {
    for (const auto& message : std::exchange(site_.published, {})) {
      if (message.topic != "replies") continue;
      spdlog::debug("{} s: result {}: {}", seconds(), message.correlation_data, message.payload);
      const auto result = Json::parse(message.payload);
      ledgers_.at(result.at("display"))
          .answered(std::stoi(message.correlation_data), result.at("property"),
                    result.value("error", result.at("status")));
    }
  }

  std::string first_difference() {
    for (auto& cable : site_.cables()) {
      for (const auto& display : cable.line.displays()) {
        if (display.unfinished_commands() > 0) return display.settings().id + " has unfinished commands";
      }
    }
    for (const auto& member : members_) {
      for (const auto& [topic, truth] : truth_about(member)) {
        const auto published = site_.retained(member.id + "/" + topic);
        if (published != truth) return fmt::format("{}/{} is \"{}\", not \"{}\"", member.id, topic, published, truth);
      }
    }
    return {};
  }

  std::map<std::string, std::string> truth_about(const Member& member) {
    if (member.absent) return {{"availability", member.protocol->silent_in_standby ? "online" : "offline"}};
    const auto& display = site_.display(member.id);
    std::map<std::string, std::string> truth{{"availability", "online"},
                                             {"power/state", display.is_on() ? "ON" : "OFF"},
                                             {"power_status/state", display.is_on() ? "on" : "off"}};
    if (!display.is_on()) return truth;
    const Property* gap = nullptr;
    for (const auto& property : member.protocol->properties) {
      if (property.type == Type::action || property.command_line_only) continue;
      if (display.lacks(property)) gap = &property;
      const auto topic = property.name + "/state";
      // A block ends where a model lacks a field.
      if (gap == &property || (gap != nullptr && property.field && gap->read_code == property.read_code)) {
        if (ledgers_.at(member.id).replies_trusted()) truth[topic] = "";
      } else if (property.readable() ||
                 (ledgers_.at(member.id).replies_trusted() && !site_.retained(member.id + "/" + topic).empty())) {
        truth[topic] = to_text(display.value(property.name));
      }
    }
    return truth;
  }

  double seconds() const { return static_cast<double>((site_.now() - start_) / 1ms) / 1000; }

  Dice dice_;
  SiteOptions options_;
  std::vector<Member> members_;
  std::map<std::string, Ledger> ledgers_;
  VirtualSite site_;
  TimePoint start_ = site_.now();
  int commands_ = 0;
  bool at_panel_ = false;
};

}  // namespace

void run_scenario(std::uint64_t seed, Tally& tally) { Scenario{seed}.run(tally); }

}  // namespace d2m::test
