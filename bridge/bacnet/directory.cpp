#include "bridge/bacnet/directory.hpp"

#include <algorithm>

#include "model/labels.hpp"
#include "model/text.hpp"
#include "model/vocabulary.hpp"

namespace d2m::bacnet {
namespace {

constexpr std::string_view output_suffix = "_command";
constexpr std::uint32_t unit_percent = 98;
constexpr std::uint32_t unit_none = 95;

/// By the configuration alone: what a model turns out to lack keeps its objects.
const Property* configured_row(const DisplayState& display, const Point& point) {
  const auto* slot = display.find(point.name);
  if (slot == nullptr || (!slot->offered() && slot->offer != DisplayState::Offer::missing)) return nullptr;
  const auto type = slot->property->type;
  const bool fits = point.form == Form::binary   ? type == Type::on_off
                    : point.form == Form::analog ? type == Type::level || type == Type::count
                                                 : type == Type::choice && !slot->property->options.empty();
  return fits ? slot->property : nullptr;
}

bool can_be_commanded(const Point& point, const Property& row) {
  return point.commanded && row.writable() && row.type != Type::count;
}

void widen(Property& merged, const Property& row) {
  merged.min = std::min(merged.min, row.min);
  merged.max = std::max(merged.max, row.max);
  if (merged.step != row.step) merged.step = 1;
  for (const auto& option : row.options) {
    if (std::ranges::find(merged.options, option.token, &Option::token) == merged.options.end())
      merged.options.push_back(option);
  }
}

std::optional<Object> object_if_there(const Owner& owner, std::size_t place, bool is_output) {
  if (place >= points.size() || !owner.has[2 * place + (is_output ? 1 : 0)]) return std::nullopt;
  return Object{&owner, place, is_output};
}

std::string_view id_of_owner(const Owner* owner) { return owner->id; }

}  // namespace

std::string Object::name() const {
  return std::string{owner->id}.append(".").append(point().name).append(is_output ? output_suffix : "");
}

std::string Object::description() const {
  return (owner->state != nullptr ? owner->state->identity().name : owner->id) + ": " + label(point().name) +
         (is_output ? " command" : "");
}

const Property& Object::row() const {
  return owner->is_group() ? *find_property(owner->group_rows, point().name)
                           : owner->state->find(point().name)->described();
}

std::uint32_t Object::unit() const {
  if (point().unit != 0) return point().unit;
  const auto& level = row();
  return level.min == 0 && level.max == 100 ? unit_percent : unit_none;
}

const StateTexts& Object::states() const {
  return place == place_of("input") ? *owner->input_states : numbered_tokens(point().name);
}

std::optional<float> Object::amount_of(const Value& value) const {
  if (const auto* on = std::get_if<bool>(&value)) return *on ? 1.0F : 0.0F;
  if (const auto* level = std::get_if<std::int64_t>(&value)) return static_cast<float>(*level);
  const auto* token = std::get_if<std::string>(&value);
  if (token == nullptr || point().form != Form::multi_state) return std::nullopt;
  const auto& texts = states();
  const auto found = std::ranges::find(texts, *token);
  return found == texts.end() ? std::nullopt : std::optional{static_cast<float>(found - texts.begin() + 1)};
}

void Directory::add_display(const DisplayState& display, std::uint32_t number) {
  auto& owner = owners_.emplace_back(Owner{display.id(), number, &display});
  for (std::size_t place = 0; place < points.size(); ++place) {
    const auto* row = configured_row(display, points.at(place));
    if (row == nullptr) continue;
    owner.has[2 * place] = true;
    owner.has[2 * place + 1] = can_be_commanded(points.at(place), *row);
    if (place != place_of("input")) continue;
    StateTexts texts;
    for (const auto& option : row->options) {
      if (!lists(texts, option.token)) texts.emplace_back(option.token);
    }
    owner.input_states = &*input_lists_.insert(std::move(texts)).first;
  }
  owner.has[2 * place_of("online")] = true;
}

void Directory::add_group(const std::string& id, std::uint32_t number, const DisplayState* state,
                          const std::vector<const DisplayState*>& members) {
  // The members' own lists, merged, would shift whenever a display joins.
  auto& owner = owners_.emplace_back(
      Owner{.id = id, .number = number, .state = state, .input_states = &numbered_tokens("input")});
  for (std::size_t place = 0; place < points.size(); ++place) {
    const auto& point = points.at(place);
    if (!point.on_groups) continue;
    for (const auto* member : members) {
      const auto* row = configured_row(*member, point);
      if (row == nullptr) continue;
      if (find_property(owner.group_rows, point.name) == nullptr) owner.group_rows.push_back(*row);
      widen(owner.group_rows.back(), *row);
      owner.has[2 * place] = state != nullptr;
      if (can_be_commanded(point, *row)) owner.has[2 * place + 1] = true;
    }
  }
  owner.has[2 * place_of("online")] = state != nullptr;
}

void Directory::finish() {
  std::ranges::sort(owners_, {}, &Owner::number);
  owners_.shrink_to_fit();
  by_id_.reserve(owners_.size());
  for (auto& owner : owners_) {
    by_id_.push_back(&owner);
    owner.objects_before = size_;
    size_ += owner.has.count();
    auto facts =
        std::to_string(revision_) + " " + owner.id + " " + std::to_string(owner.number) + " " + owner.has.to_string();
    if (owner.input_states != nullptr) {
      for (const auto text : *owner.input_states) facts.append(" ").append(text);
    }
    revision_ = stable_hash(facts);
  }
  std::ranges::sort(by_id_, {}, id_of_owner);
}

const Owner* Directory::owner(std::string_view id) const {
  const auto found = std::ranges::lower_bound(by_id_, id, {}, id_of_owner);
  return found != by_id_.end() && (*found)->id == id ? *found : nullptr;
}

Object Directory::at(std::size_t index) const {
  const auto& owner = *std::prev(std::ranges::upper_bound(owners_, index, {}, &Owner::objects_before));
  auto left = index - owner.objects_before;
  for (std::size_t bit = 0;; ++bit) {
    if (owner.has.test(bit) && left-- == 0) return {&owner, bit / 2, bit % 2 == 1};
  }
}

std::optional<Object> Directory::find(ObjectId id) const {
  const auto wanted = id.instance / instances_per_number;
  const auto owner = std::ranges::lower_bound(owners_, wanted, {}, &Owner::number);
  const auto* const point = std::ranges::find(points, id.instance % instances_per_number, &Point::number);
  if (owner == owners_.end() || owner->number != wanted || point == points.end()) return std::nullopt;
  const bool is_output = id.type == type_of(point->form, true);
  if (!is_output && id.type != type_of(point->form, false)) return std::nullopt;
  return object_if_there(*owner, static_cast<std::size_t>(point - points.begin()), is_output);
}

std::optional<Object> Directory::find(std::string_view name) const {
  const auto dot = name.find('.');
  const auto* found = dot == std::string_view::npos ? nullptr : owner(name.substr(0, dot));
  if (found == nullptr) return std::nullopt;
  auto point = name.substr(dot + 1);
  const bool is_output = point.ends_with(output_suffix);
  if (is_output) point.remove_suffix(output_suffix.size());
  return object_if_there(*found, place_of(point), is_output);
}

}  // namespace d2m::bacnet
