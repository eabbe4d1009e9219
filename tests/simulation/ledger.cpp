#include "tests/simulation/ledger.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tests/simulation/checks.hpp"

namespace d2m::test {
namespace {

/// The name under which a command's one effect is counted, if it is counted.
std::optional<std::string> account(const std::string& property, const std::string& value) {
  if (property == "key") return "key " + value;
  return property == stepped_level && !value.empty() ? std::optional{property} : std::nullopt;
}

class Effects final : public Check {
 public:
  explicit Effects(World& world) {
    for (const auto& member : world.plan.members) {
      const auto& table = member.protocol->properties;
      auto& ledger =
          ledgers_.try_emplace(&member, member.id, table, world.trouble(member).replies_trusted).first->second;
      for (const auto& property : table) {
        if (member.absent || property.type == Type::action) continue;
        ledger.holds(property.name, to_text(world.site.display(member.id).value(property.name)));
      }
    }
  }

  void sent(const Wish& wish) override { ledgers_.at(wish.member).sent(wish.number, wish.property, wish.value); }
  void answered(const Wish& wish, const std::string& outcome) override {
    ledgers_.at(wish.member).answered(wish.number, wish.property, outcome);
  }
  void woken(const Member& member) override { ledgers_.at(&member).changed_by_wire("power", "ON"); }
  void changed(const Member& member, const std::string& property, const std::string& value, Cause cause) override {
    if (cause == Cause::wire) ledgers_.at(&member).changed_by_wire(property, value);
    ledgers_.at(&member).holds(property, value);
  }

 private:
  std::map<const Member*, Ledger> ledgers_;
};

}  // namespace

std::unique_ptr<Check> check_effects(World& world) { return std::make_unique<Effects>(world); }

void Ledger::sent(int number, const std::string& property, const std::string& value) {
  open_.push_back({number, property, value, false, values_[property] == value});
  if (const auto name = account(property, value)) ++unspent_[*name];
}

void Ledger::answered(int number, const std::string& property, const std::string& outcome) {
  const auto found =
      std::ranges::find_if(open_, [&](const Open& open) { return open.number == number && open.property == property; });
  const auto command = *found;
  open_.erase(found);

  const bool never_started = outcome == "expired" || outcome == "overloaded" || outcome == "invalid_value";
  if (never_started && command.reached_display) fail(fmt::format("command {} ran, yet is {}", number, outcome));
  if (const auto name = account(property, command.value); name && never_started && --unspent_[*name] < 0) {
    fail(fmt::format("{} happened more often than it was commanded", *name));
  }
  // A command that has its result cannot excuse a later effect, though its first may have been lost on the way.
  if (const auto name = account(property, command.value)) {
    const auto waiting =
        std::ranges::count(open_, name, [](const Open& open) { return account(open.property, open.value); });
    unspent_[*name] = std::min(unspent_[*name], static_cast<int>(waiting));
  }
  const bool absolute = !command.value.empty() && !command.relative() && property != "key";
  // Silence is how some displays show standby, and cannot be told from a lost reply.
  const bool by_silence = property == "power" && command.value == "OFF";
  const auto* row = find_property(table_, property);
  const bool rounded = row != nullptr && row->rounding > 0;
  if (outcome == "ok" && absolute && !by_silence && !rounded && replies_trusted_ && !command.value_seen) {
    fail(fmt::format("command {} is ok, but {} never was {}", number, property, command.value));
  }
}

void Ledger::changed_by_wire(const std::string& property, const std::string& value) {
  const auto* row = find_property(table_, property);
  const bool housekeeping = property == "auto_notification" || property == "osd";
  if (row == nullptr || !row->writable() || housekeeping) return;

  std::vector<Open*> causes;
  for (auto& command : open_) {
    if (could_cause(command, *row, value)) causes.push_back(&command);
  }
  if (causes.empty()) fail(fmt::format("{} became {} without a waiting command", property, value));
  if (causes.size() == 1) causes.front()->reached_display = true;

  // Writing a block may put back a neighbour that an outdated reply gave.
  const auto name = row->field && !replies_trusted_ ? std::nullopt : account(property, value);
  if (name && --unspent_[*name] < 0) fail(fmt::format("{} happened more often than it was commanded", *name));
}

void Ledger::holds(const std::string& property, const std::string& value) {
  values_[property] = value;
  for (auto& command : open_) {
    if (command.property == property && command.value == value) command.value_seen = true;
  }
}

bool Ledger::could_cause(const Open& command, const Property& property, const std::string& value) const {
  const auto* commanded = find_property(table_, command.property);
  if (commanded == nullptr || command.value.empty()) return false;
  if (commanded != &property) return commanded->write_code == property.write_code && property.readable();
  // A level may pass through other values on its way.
  return command.value == value || (property.type != Type::action && command.relative()) ||
         property.type == Type::level;
}

}  // namespace d2m::test
