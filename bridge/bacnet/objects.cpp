#include "bridge/bacnet/objects.hpp"

#include <cmath>

namespace d2m::bacnet {
namespace {

/// It is reserved for minimum on and off times.
constexpr std::uint32_t reserved_priority = 6;

Datatype datatype_of(Form form) {
  return form == Form::analog ? Datatype::real : form == Form::binary ? Datatype::enumerated : Datatype::whole;
}

/// Nothing if it is out of range.
std::optional<Value> value_for(const Object& output, double amount) {
  if (output.point().form == Form::binary) return amount <= 1 ? std::optional<Value>{amount == 1} : std::nullopt;
  const auto& row = output.row();
  if (output.point().form == Form::multi_state) {
    if (amount < 1 || amount > static_cast<double>(output.states().size())) return std::nullopt;
    const std::string token{output.states().at(static_cast<std::size_t>(amount) - 1)};
    return std::ranges::find(row.options, token, &Option::token) != row.options.end() ? std::optional<Value>{token}
                                                                                      : std::nullopt;
  }
  if (std::isnan(amount) || amount < static_cast<double>(row.min) || amount > static_cast<double>(row.max))
    return std::nullopt;
  const auto steps = std::llround((amount - static_cast<double>(row.min)) / static_cast<double>(row.step));
  return number(row.min + std::min<std::int64_t>(steps, (row.max - row.min) / row.step) * row.step);
}

}  // namespace

Objects::Objects(Site& site, Handlers handlers)
    : site_{site}, handlers_{std::move(handlers)}, outputs_{site, [this](const std::string& id) {
                                                              if (const auto* owner = owner_of(id))
                                                                handlers_.changed(*owner);
                                                            }} {
  site.add(*this);
}

Sample Objects::sample(const Object& object) const {
  const auto* state = object.owner->state;
  Sample sample{confirmed(object)};
  bool sound = memories_.at(row_of(*object.owner)).known[object.place];
  if (const auto* slots = object.is_output ? outputs_.slots_of(object) : nullptr) {
    sample.value = object.amount_of(slots->begin()->second).value();
    sound = !outputs_.is_failing(object);
  }
  if (!sound) sample.reliability = Reliability::unreliable_other;
  if (state != nullptr && state->online() == false && !object.point().outlasts_outage)
    sample.reliability = Reliability::communication_failure;
  return sample;
}

float Objects::confirmed(const Object& object) const {
  const float last = memories_.at(row_of(*object.owner)).last.at(object.place);
  if (object.point().form != Form::multi_state) return last;
  return last >= 1 && last <= static_cast<float>(object.states().size()) ? last : 1;
}

std::optional<Refusal> Objects::write(const Object& output, const Written& written, std::uint32_t priority) {
  if (priority == reserved_priority) return write_access_denied;
  std::optional<Value> value;
  if (written.type != Datatype::null) {
    if (written.type != datatype_of(output.point().form)) return invalid_data_type;
    value = value_for(output, written.amount);
    if (!value) return value_out_of_range;
  }
  outputs_.write(output, priority, std::move(value));
  return std::nullopt;
}

Directory Objects::list_objects() const {
  Directory directory;
  for (const auto& [id, own_number] : site_.numbers()) {
    if (const auto display = site_.fleet().members().find(id); display != site_.fleet().members().end()) {
      directory.add_display(display->second.display->state(), own_number);
    } else if (const auto* members = site_.groups().members_of(id)) {
      std::vector<const DisplayState*> states;
      for (const auto& member : *members) states.push_back(&member.display->state());
      directory.add_group(id, own_number, site_.groups().state_of(id), states);
    }
  }
  directory.finish();
  return directory;
}

void Objects::reconfigured() {
  const auto before = std::exchange(directory_, list_objects());
  const auto remembered = std::exchange(memories_, std::vector<Memory>(directory_.owners().size()));
  for (const auto& owner : directory_.owners()) {
    if (const auto* same = before.owner(owner.id))
      memories_.at(row_of(owner)).last = remembered.at(static_cast<std::size_t>(same - before.owners().data())).last;
    for (std::size_t place = 0; place < points.size(); ++place) remember(owner, place);
  }
  outputs_.keep_only(directory_);
  stale_ = false;
  handlers_.rebuilt();
}

void Objects::remember(const Owner& owner, std::size_t place) {
  if (!owner.has[2 * place]) return;
  auto value = owner.state->value(points.at(place).name);
  if (place == place_of("online"))
    value = owner.state->online() ? std::optional<Value>{*owner.state->online()} : std::nullopt;
  const auto amount = value ? Object{&owner, place, false}.amount_of(*value) : std::nullopt;
  auto& memory = memories_.at(row_of(owner));
  memory.known[place] = amount.has_value();
  if (amount) memory.last.at(place) = *amount;
}

void Objects::follow(const DisplayState& display, std::size_t place) {
  const auto* owner = place < points.size() ? owner_of(display.id()) : nullptr;
  if (owner == nullptr || owner->state != &display) return;
  remember(*owner, place);
  handlers_.changed(*owner);
}

void Objects::value_changed(const DisplayState& display, const Property& property) {
  follow(display, place_of(property.name));
  if (property.writable()) outputs_.review(display);
}

void Objects::availability_changed(const DisplayState& display) { follow(display, place_of("online")); }

void Objects::happened(const Event& event) {
  if (!stale_ && event.kind == Event::Kind::failed && event.cause == Cause::bacnet)
    outputs_.attempt_failed(event.display, event.property);
}

}  // namespace d2m::bacnet
