#include "tests/simulation/targets/scenario.hpp"

#include <spdlog/spdlog.h>

#include "config/library.hpp"
#include "model/text.hpp"
#include "tests/simulation/check.hpp"
#include "tests/simulation/targets/building.hpp"
#include "topics/json.hpp"

namespace d2m::test::targets {
namespace {

using Screen = Building::Screen;

constexpr int chapters = 12;
/// The slowest retry, and the time to carry it out.
constexpr Duration time_to_settle = 8min;

class Weeks {
 public:
  explicit Weeks(std::uint64_t seed)
      : dice_{seed},
        lived_through_{seed % 100 == 0},
        building_{dice_, lived_through_},
        site_{building_.configuration(),
              {.simulator = {.warmup = dice_.between(0, 12) * 1s},
               .seed = seed,
               .on_change = std::bind_front(&Weeks::changed, this),
               .manners = {.delay = dice_.between(0, 3) * 100ms, .terms = {.v5 = !dice_.one_in(3), .keepalive = 1000h}},
               .clock = "2027-03-22T00:30:00+01:00"}} {
    tell("the site is\n" + building_.configuration());
  }

  void run(Tally& tally) {
    for (int chapter = 0; chapter < chapters; ++chapter) {
      for (int i = dice_.between(1, 6); i > 0; --i) {
        dice_.one_in(3) ? let_hours_pass() : pass(dice_.one_in(3) ? 0ms : dice_.between(1, 40000) * 1ms);
        act();
      }
      let_settle();
      if (dice_.one_in(2)) insist(dice_.pick(building_.screens));
      forget_traffic(tally);
    }
    tally.connections += static_cast<std::uint64_t>(site_.broker().connections);
  }

 private:
  struct Record {
    Building::Wants wants;
    std::map<std::string, TimePoint> excuses;  ///< since when a person's change to a property may stand
    int writes = 0;
    int reasons_to_write = 1;
    double hours = 0;
  };

  void tell(const std::string& what) const { spdlog::info("== {} {}", Zone{}.stamp(site_.wall_time()), what); }
  std::string held_by(const std::string& id, const std::string& name) { return to_text(site_.display(id).value(name)); }

  void changed(const std::string& id, const std::string& name, const std::string& value) {
    if (by_hand_ || !is_one_of(name, {"power", "input", "volume"})) return;
    spdlog::info("== {} now has {} {}", id, name, value);
    ++records_[id].writes;
  }

  void pass(Duration length) {
    // Short enough that no shift goes unseen.
    for (; length > 0s; length -= 30min) {
      site_.run(std::min<Duration>(length, 30min));
      note_targets();
    }
  }

  void note_targets() {
    latest_ = std::max(latest_, site_.wall_time());
    for (const auto& screen : building_.screens) {
      auto& record = records_[screen.id];
      auto wants = building_.wants(screen, latest_);
      for (auto& [name, since] : record.excuses) {
        const bool waits_anew = wants.contains(name) && record.wants.contains(name) &&
                                wants.at(name).restore_after != record.wants.at(name).restore_after;
        if (waits_anew) since = std::max(since, site_.now());
      }
      if (std::exchange(record.wants, wants) == wants) continue;
      ++record.reasons_to_write;
      // What a bridge may have missed altogether, such as a desired state that came and went, changes nothing.
      if (sees_everything() && site_.wall_time() == latest_) record.excuses.clear();
    }
  }

  bool sees_everything() {
    return site_.bridge() != nullptr && site_.bridge()->connected() && site_.now() > shaken_until_;
  }
  void shake() { shaken_until_ = site_.now() + 20s; }

  void let_hours_pass() {
    const auto hours = dice_.between(1, 40);
    // Often to the brink of an edge.
    const auto time =
        std::chrono::floor<std::chrono::hours>(site_.wall_time()) + hours * 1h - dice_.between(0, 20) * 1s;
    tell("time passes");
    if (lived_through_) return pass(time - site_.wall_time());
    site_.set_clock(time);
    pass(2s);
  }

  void act() {
    auto& screen = building_.screens.at(static_cast<std::size_t>(dice_.between(0, std::ssize(building_.screens) - 1)));
    const auto choice = dice_.between(1, 10);
    if (choice <= 3) return desire(screen);
    if (choice <= 5) {
      const auto [name, value] = dice_.pick(building_.random_values(true));
      return by_hand(screen.id, name, value);
    }
    if (choice == 6) return cut_power(screen);
    if (choice == 7) return upset_cable(screen);
    if (choice == 8) return upset_bridge(screen);
    shake();
    tell(choice == 9 ? "the broker goes" : "the bridge is killed");
    choice == 9 ? site_.lose_broker() : site_.kill_bridge();
    doubt_records();
  }

  void desire(const Screen& screen) {
    auto owners = screen.groups;
    owners.insert(owners.end(), {screen.id, "all"});
    const auto owner = dice_.pick(owners);
    std::string payload;
    building_.desires.erase(owner);
    if (!dice_.one_in(3)) {
      auto& desire = building_.desires[owner] = {building_.random_values(!dice_.one_in(3))};
      if (!dice_.one_in(4)) desire.until = latest_ + dice_.between(60, 200000) * 1s;
      if (dice_.one_in(4)) desire.restore_after = 30min;
      desire.locked = dice_.one_in(4);
      payload = Building::payload_of(desire);
    }
    const auto topic = "display2mqtt/" + owner + "/desired";
    tell(topic + " " + payload);
    // As if it were sent just when the broker is back.
    payload.empty() ? void(site_.retained_messages.erase(topic)) : void(site_.retained_messages[topic] = payload);
    site_.deliver({topic, payload, true});
    pass(1s);
  }

  void by_hand(const std::string& id, const std::string& name, const std::string& value) {
    if (name != "power" && !site_.display(id).is_on()) return;
    tell("a person gives " + id + " " + name + " " + value);
    set_at_panel(id, name, value);
    records_[id].excuses[name] = site_.now();
    ++records_[id].reasons_to_write;
  }

  void set_at_panel(const std::string& id, const std::string& name, const std::string& value) {
    by_hand_ = true;
    site_.change_at_panel(id, name,
                          name == "power"    ? Value{value == "ON"}
                          : name == "volume" ? number(std::stoi(value))
                                             : Value{value});
    by_hand_ = false;
  }

  /// No bridge can be blamed for what it could not see, so this happens before one that runs.
  void cut_power(const Screen& screen) {
    if (site_.bridge() == nullptr) return;
    tell(screen.id + " loses its mains");
    site_.cable(screen.id).unplug();
    set_at_panel(screen.id, "power", "OFF");
    pass(2 * building_.poll + 2min);
    auto& record = records_[screen.id];
    record.excuses.clear();
    // Unless the broker has heard of it, the next run finds only the record of a target that was reached.
    if (!sees_everything()) record.excuses["power"] = site_.now();
    record.reasons_to_write += 2;
    site_.cable(screen.id).plug_in();
  }

  void upset_cable(const Screen& screen) {
    // Where silence means standby, lost replies look like a person at the remote.
    if (shipped_protocol(screen.protocol)->silent_in_standby) return;
    tell(screen.id + " turns rude");
    site_.cable(screen.id).far_end.set_rate(dice_.pick(std::array{Fault::drop, Fault::silence, Fault::busy}),
                                            dice_.between(1, 10) / 10.0);
    records_[screen.id].reasons_to_write += 2;
  }

  void upset_bridge(Screen& screen) {
    shake();
    const auto choice = site_.bridge() == nullptr ? 0 : dice_.between(0, 4);
    tell(std::array{"the bridge restarts", "the machine boots", "the bridge is stopped and started", "a reload",
                    "the connection breaks"}
             .at(static_cast<std::size_t>(choice)));
    if (choice == 4) return site_.broker().cut(dice_.between(0, 5) * 1s);
    if (choice == 3) {
      screen.renamed += dice_.between(0, 1);
      return site_.reload(building_.configuration());
    }
    if (choice == 1) site_.reboot();
    if (choice == 2) site_.stop_bridge();
    site_.start_bridge(building_.configuration());
    doubt_records();
  }

  void doubt_records() {
    for (auto& [id, record] : records_) {
      ++record.reasons_to_write;
      // The wait for restore_after begins anew.
      for (auto& [name, excuse] : record.excuses) excuse = never;
    }
  }

  void let_settle() {
    tell("the faults stop");
    site_.broker().start();
    for (auto& cable : site_.cables()) cable.far_end.clear_faults();
    if (site_.bridge() == nullptr) site_.start_bridge(building_.configuration());
    shake();
    for (auto& [id, record] : records_) {
      for (auto& [name, excuse] : record.excuses) excuse = std::min(excuse, site_.now());
    }
    // An edge may fall into the wait.
    for (auto before = -1; before != sum_of(&Record::reasons_to_write);) {
      before = sum_of(&Record::reasons_to_write);
      pass(time_to_settle + 2 * building_.poll);
    }
    for (const auto& screen : building_.screens) check(screen.id);
  }

  int sum_of(int Record::*count) const {
    int sum = 0;
    for (const auto& [id, record] : records_) sum += record.*count;
    return sum;
  }

  void check(const std::string& id) {
    auto& record = records_[id];
    Values wanted;
    for (const auto& [name, want] : record.wants) {
      wanted[name] = want.value;
      if (held_by(id, name) == want.value || (name != "power" && !site_.display(id).is_on())) continue;
      const auto excuse = record.excuses.find(name);
      const bool stands = excuse != record.excuses.end() && !want.locked &&
                          site_.now() - excuse->second < want.restore_after.value_or(10000h) + 2 * time_to_settle;
      if (!stands) throw BrokenPromise{fmt::format("{} has {} {}, not {}", id, name, held_by(id, name), want.value)};
    }
    Values published;
    const auto target = parse_foreign(site_.retained(id + "/target"));
    for (const auto& item : member(target, "values").items())
      published[item.key()] = item.value().is_string() ? item.value().get<std::string>() : item.value().dump();
    if (published != wanted) throw BrokenPromise{id + " has the wrong target: " + target.dump()};
    if (site_.retained(id + "/problem_cause/state") == "off_target") throw BrokenPromise{id + " is still off_target"};
    if (record.writes > 3 * record.reasons_to_write)
      throw BrokenPromise{fmt::format("{} was changed {} times", id, record.writes)};
    record.writes = 0;
    record.reasons_to_write = static_cast<int>(record.excuses.size());
  }

  /// A change that has been seen must outlast whatever is no new target.
  void insist(const Screen& screen) {
    auto& record = records_[screen.id];
    if (record.wants.empty() || parse_foreign(site_.retained(screen.id + "/target")).at("reached") != true) return;
    const auto [name, want] = dice_.pick(record.wants);
    if (want.locked || held_by(screen.id, name) != want.value) return;
    const std::string value = name == "volume"     ? "77"
                              : name == "input"    ? (want.value == "hdmi1" ? "hdmi2" : "hdmi1")
                              : want.value == "ON" ? "OFF"
                                                   : "ON";
    const auto wants = record.wants;
    by_hand(screen.id, name, value);
    pass(building_.poll + 40s);
    const auto held = held_by(screen.id, name);
    const auto stepped_back = dice_.one_in(4) ? dice_.between(1, 150) * 1min : 0min;
    if (stepped_back > 0s) {
      tell("the clock steps back");
      site_.set_clock(site_.wall_time() - stepped_back);
    } else {
      upset_bridge(*std::ranges::find(building_.screens, screen.id, &Screen::id));
    }
    pass(2min);
    if (record.wants == wants && held == value && held_by(screen.id, name) != value)
      throw BrokenPromise{fmt::format("a person's {} of {} was undone", name, screen.id)};
    if (record.wants == wants && held != value && (name == "power" || site_.display(screen.id).is_on()))
      throw BrokenPromise{fmt::format("a person's {} of {} did not stand", name, screen.id)};
    site_.set_clock(site_.wall_time() + stepped_back);
    let_settle();
  }

  /// Weeks of it would fill the memory.
  void forget_traffic(Tally& tally) {
    for (const auto& screen : building_.screens) {
      auto& hours = records_[screen.id].hours;
      for (const auto& payload : site_.history(screen.id + "/on_hours/state")) {
        const auto count = parse_decimal(payload).value_or(-1);
        if (count < std::exchange(hours, count)) throw BrokenPromise{screen.id + "'s on_hours fell to " + payload};
      }
    }
    site_.published.clear();
    for (auto& cable : site_.cables()) tally.exchanges += std::exchange(cable.sent, {}).size();
  }

  Dice dice_;
  bool lived_through_;
  bool by_hand_ = false;
  Building building_;
  std::map<std::string, Record> records_;
  VirtualSite site_;
  UnixTime latest_{};
  TimePoint shaken_until_ = site_.now() + 20s;
};

}  // namespace

void run_scenario(std::uint64_t seed, Tally& tally) { Weeks{seed}.run(tally); }

}  // namespace d2m::test::targets
