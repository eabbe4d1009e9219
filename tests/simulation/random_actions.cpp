#include "tests/simulation/random_actions.hpp"

#include <fmt/core.h>

#include "tests/simulation/ledger.hpp"

namespace d2m::test {
namespace {

/// A property of the member's table that the simulation may change, and a value for it.
std::pair<const Property*, Value> any_setting(Dice& dice, const Member& member) {
  const auto& table = member.protocol->properties;
  // A repeated press shows only when its reply is lost, so presses must be many.
  if (const auto* key = find_property(table, "key"); key != nullptr && dice.one_in(4))
    return {key, dice.pick(key->tokens())};
  while (true) {
    const auto& property =
        table.at(static_cast<std::size_t>(dice.between(0, dice.one_in(2) ? 3 : std::ssize(table) - 1)));
    if (!property.writable() || property.command_line_only || property.name == "auto_notification") continue;
    if (property.name == stepped_level) return {&property, dice.one_in(2) ? "up" : "down"};
    if (property.type == Type::on_off) return {&property, !dice.one_in(property.switches_power ? 3 : 2)};
    if (property.type == Type::level) return {&property, (property.min + property.max) / 2 + dice.between(-3, 3)};
    if (property.type == Type::choice || property.name == "key") return {&property, dice.pick(property.tokens())};
  }
}

void send_commands(World& world, Dice& dice, const Member& member, int messages, int properties) {
  for (; messages > 0; --messages) {
    std::map<std::string, std::string> values;
    for (int i = 0; i < properties; ++i) {
      const auto [property, value] = any_setting(dice, member);
      values[property->name] = property->type == Type::on_off && dice.one_in(8) ? "toggle" : to_text(value);
    }
    auto& [name, value] = *values.begin();
    if (properties == 1 && name != "key" && dice.one_in(8)) value.clear();
    world.command(dice.one_in(10) ? nullptr : &member, values);
  }
}

void send_scene(World& world, Dice& dice, const Member& member) {
  const auto input = dice.pick(find_property(member.protocol->properties, "input")->tokens());
  world.command(dice.one_in(3) ? nullptr : &member, {{"power", "ON"}, {"input", input}});
}

void change_mind_about_power(World& world, Dice& dice, const Member& member) {
  const auto* target = dice.one_in(4) ? nullptr : &member;
  bool on = member.absent || !world.site.display(member.id).is_on();
  for (int times = dice.between(2, 3); times > 0; --times, on = !on) {
    world.command(target, {{"power", dice.one_in(6) ? "toggle" : on ? "ON" : "OFF"}});
    world.pass(dice.between(0, dice.one_in(2) ? 500 : 6000) * 1ms);
  }
  if (dice.one_in(2)) world.pass(40s);
}

/// Every display loses mains power and comes back in standby, and someone soon switches them all on.
void cut_mains(World& world, Dice& dice) {
  world.tell("mains power fails");
  for (const auto& member : world.plan.members) {
    world.unplug(member);
    if (!member.absent) world.touch_panel(member, "power", false);
  }
  world.pass(dice.between(1, 60) * 1s);
  world.tell("mains power returns");
  for (const auto& member : world.plan.members) world.mend(member);
  world.pass(dice.between(0, 3000) * 1ms);
  world.command(nullptr, {{"power", "ON"}});
}

void touch_any_control(World& world, Dice& dice, const Member& member) {
  const auto [property, value] = any_setting(dice, member);
  if (!member.absent && property->readable() && property->name != stepped_level)
    world.touch_panel(member, property->name, value);
}

void spoil_replies(World& world, Dice& dice, const Member& member, Fault kind) {
  auto& far_end = world.site.cable(member.id).far_end;
  far_end.set_rate(kind, kind == Fault::echo || kind == Fault::prompt ? 1.0 : dice.pick(std::array{0.05, 0.3, 1.0}));
  if (kind == Fault::delay) far_end.set_delay(dice.between(100, 4000) * 1ms);
  // Where an acknowledgement equals its request, the very first echo can pass for one.
  const auto& name = member.protocol->name;
  const bool misleading_echo = kind == Fault::echo && (name == "adnotam" || name.starts_with("panasonic"));
  // Where success is silent, so is the loss of a write.
  const bool unnoticed_loss = kind == Fault::silence && name == "christie";
  auto& trouble = world.trouble(member);
  trouble.until = never;
  if (kind == Fault::delay || kind == Fault::duplicate || kind == Fault::corrupt || unnoticed_loss || misleading_echo)
    trouble.replies_trusted = false;
}

void disturb(World& world, Dice& dice, const Member& member) {
  auto& cable = world.site.cable(member.id);
  auto& trouble = world.trouble(member);
  const auto tell = [&](const std::string& what) { world.tell(fmt::format("the cable of {}: {}", member.id, what)); };
  const auto faults = static_cast<int>(fault_names().size());
  const auto roll = dice.between(0, faults + 7);
  if (roll < faults) {
    tell(fault_names().at(roll));
    spoil_replies(world, dice, member, static_cast<Fault>(roll));
  } else if (roll == faults) {
    tell("unplugged");
    world.unplug(member);
  } else if (roll == faults + 1) {
    tell("hangs up");
    cable.hang_up();
    trouble.until = std::max(trouble.until, world.now() + 1ms);
  } else if (roll == faults + 2 && cable.line.settings().tcp) {
    tell("half open");
    cable.go_half_open();
    trouble.until = never;
    trouble.half_open_connection = cable.connections;
  } else {
    tell("mended");
    world.mend(member);
  }
}

}  // namespace

void act_at_random(World& world, Dice& dice) {
  const auto& members = world.plan.members;
  const auto& member = members.at(static_cast<std::size_t>(dice.between(0, std::ssize(members) - 1)));
  const auto roll = dice.between(1, world.plan.calm ? 76 : 100);
  if (roll <= 42) return send_commands(world, dice, member, 1, 1);
  if (roll <= 48) return send_commands(world, dice, member, 1, 3);
  if (roll <= 50) return send_commands(world, dice, member, dice.one_in(10) ? 200 : 12, 1);
  if (roll <= 53) return send_scene(world, dice, member);
  if (roll <= 58) return change_mind_about_power(world, dice, member);
  if (roll <= 63) return world.command(&member, {{"power", ""}});
  if (roll <= 73) return touch_any_control(world, dice, member);
  if (roll <= 75) return world.site.restart_broker();
  if (roll <= 76) return cut_mains(world, dice);
  disturb(world, dice, member);
}

}  // namespace d2m::test
