#include "bridge/bacnet/properties.hpp"

#include "bridge/version.hpp"
#include "model/text.hpp"

namespace d2m::bacnet {
namespace {

using Id = PropertyId;

constexpr std::uint32_t revision_of_standard = 14;
// How many that revision knows.
constexpr unsigned known_services = 41;
constexpr unsigned known_object_types = 55;
/// Every object has them, and they come first. Property_List leaves them out.
constexpr std::size_t naming_properties = 3;

/// Without Property_List.
struct Outfit {
  std::vector<Id> all;
  std::size_t required;  ///< these come first

  Outfit(std::vector<Id> needed, const std::vector<Id>& further) : all{std::move(needed)} {
    all.insert(all.begin(), {Id::object_identifier, Id::object_name, Id::object_type});
    required = all.size();
    all.insert(all.end(), further.begin(), further.end());
  }
};

Outfit outfit_of_point(Form form, bool is_output) {
  std::vector needed{Id::present_value, Id::status_flags, Id::event_state, Id::out_of_service};
  std::vector further{Id::description, Id::reliability};
  needed.push_back(form == Form::analog ? Id::units : form == Form::binary ? Id::polarity : Id::number_of_states);
  if (is_output) needed.insert(needed.end(), {Id::priority_array, Id::relinquish_default});
  if (form == Form::analog) further.push_back(Id::cov_increment);
  if (form == Form::analog && is_output) further.insert(further.end(), {Id::min_pres_value, Id::max_pres_value});
  if (form == Form::binary) further.insert(further.end(), {Id::inactive_text, Id::active_text});
  if (form == Form::multi_state) further.push_back(Id::state_text);
  return {std::move(needed), further};
}

const Outfit& outfit_of(ObjectType type) {
  static const auto outfits = [] {
    std::map<ObjectType, Outfit> all;
    all.emplace(
        ObjectType::device,
        Outfit{{Id::system_status, Id::vendor_name, Id::vendor_identifier, Id::model_name, Id::firmware_revision,
                Id::application_software_version, Id::protocol_version, Id::protocol_revision,
                Id::protocol_services_supported, Id::protocol_object_types_supported, Id::object_list,
                Id::max_apdu_length_accepted, Id::segmentation_supported, Id::apdu_timeout, Id::number_of_apdu_retries,
                Id::device_address_binding, Id::database_revision},
               {Id::description, Id::max_segments_accepted, Id::apdu_segment_timeout, Id::active_cov_subscriptions}});
    for (const auto form : {Form::binary, Form::analog, Form::multi_state}) {
      for (const bool is_output : {false, true})
        all.emplace(type_of(form, is_output), outfit_of_point(form, is_output));
    }
    return all;
  }();
  return outfits.at(type);
}

bool is_array(Id property) {
  return property == Id::object_list || property == Id::state_text || property == Id::priority_array ||
         property == Id::property_list;
}

template <typename Code>
unsigned code_of(Code code) {
  return static_cast<unsigned>(code);
}

void write_services_supported(Writer& writer) {
  using enum Confirmed;
  constexpr unsigned who_has = 33;
  constexpr unsigned who_is = 34;
  writer.bits(known_services,
              {code_of(subscribe_cov), code_of(read_property), code_of(read_property_multiple), code_of(write_property),
               code_of(write_property_multiple), code_of(device_communication_control), who_has, who_is});
}

void write_types_supported(Writer& writer) {
  using enum ObjectType;
  writer.bits(known_object_types,
              {code_of(analog_input), code_of(analog_output), code_of(binary_input), code_of(binary_output),
               code_of(device), code_of(multi_state_input), code_of(multi_state_output)});
}

}  // namespace

Writer& write_amount(Writer& writer, Form form, float amount) {
  if (form == Form::analog) return writer.real(amount);
  const auto state = static_cast<std::uint32_t>(amount);
  return form == Form::binary ? writer.enumerated(state) : writer.whole(state);
}

Writer& write_status_flags(Writer& writer, const Sample& sample) {
  constexpr unsigned fault = 1;
  return sample.is_faulty() ? writer.bits(4, {fault}) : writer.bits(4, {});
}

ObjectId Properties::resolved(ObjectId id) const {
  return id == ObjectId{ObjectType::device, ObjectId::any_instance} ? device() : id;
}

std::optional<std::vector<PropertyId>> Properties::expand(const Reference& reference) const {
  const auto& [id, property, index] = reference;
  if ((property != Id::all && property != Id::required && property != Id::optional) || index) return std::nullopt;
  if (id != device() && !objects_.directory().find(id)) return std::nullopt;
  const auto& outfit = outfit_of(id.type);
  const auto border = outfit.all.begin() + static_cast<std::ptrdiff_t>(outfit.required);
  return std::vector<Id>(property == Id::optional ? border : outfit.all.begin(),
                         property == Id::required ? border : outfit.all.end());
}

std::optional<Refusal> Properties::check(const Reference& reference) const {
  return check(reference, objects_.directory().find(reference.object));
}

std::optional<Refusal> Properties::check(const Reference& reference, const Subject& subject) const {
  const auto& [id, property, index] = reference;
  if (!subject && id != device()) return unknown_object;
  if (property != Id::property_list && !lists(outfit_of(id.type).all, property)) return unknown_property;
  if (index && !is_array(property)) return not_an_array;
  return std::nullopt;
}

std::optional<Refusal> Properties::read(const Reference& reference, Writer& writer, std::size_t room) const {
  const auto& [id, property, index] = reference;
  const auto subject = objects_.directory().find(id);
  if (const auto refusal = check(reference, subject)) return refusal;
  if (is_array(property)) {
    const auto size = size_of(property, id, subject);
    if (index > size) return invalid_array_index;
    if (index == 0U) writer.whole(static_cast<std::uint32_t>(size));
    if (index > 0U) write_element(property, *index - 1, id, subject, writer);
    for (std::size_t each = 0; !index && each < size && writer.bytes.size() <= room; ++each)
      write_element(property, each, id, subject, writer);
  } else if (property == Id::object_identifier) {
    writer.object(id);
  } else if (property == Id::object_type) {
    writer.enumerated(code_of(id.type));
  } else if (subject) {
    write_of_point(property, *subject, writer);
  } else {
    write_of_device(property, writer, room);
  }
  return std::nullopt;
}

std::size_t Properties::size_of(PropertyId array, ObjectId id, const Subject& subject) const {
  if (array == Id::object_list) return objects_.directory().size() + 1;
  if (array == Id::property_list) return outfit_of(id.type).all.size() - naming_properties;
  return array == Id::state_text ? subject->states().size() : lowest_priority;
}

void Properties::write_element(PropertyId array, std::size_t index, ObjectId id, const Subject& subject,
                               Writer& writer) const {
  if (array == Id::object_list) {
    writer.object(index == 0 ? device() : objects_.directory().at(index - 1).id());
  } else if (array == Id::property_list) {
    writer.enumerated(code_of(outfit_of(id.type).all.at(naming_properties + index)));
  } else if (array == Id::state_text) {
    writer.text(subject->states().at(index));
  } else if (const auto* slots = objects_.outputs().slots_of(*subject);
             slots != nullptr && slots->contains(code_of(index + 1))) {
    write_amount(writer, subject->point().form, subject->amount_of(slots->at(code_of(index + 1))).value());
  } else {
    writer.null();
  }
}

void Properties::write_of_point(PropertyId property, const Object& object, Writer& writer) const {
  const auto& point = object.point();
  switch (property) {
    case Id::object_name: writer.text(object.name()); break;
    case Id::description: writer.text(object.description()); break;
    case Id::present_value: write_amount(writer, point.form, objects_.sample(object).value); break;
    case Id::relinquish_default: write_amount(writer, point.form, objects_.confirmed(object)); break;
    case Id::status_flags: write_status_flags(writer, objects_.sample(object)); break;
    case Id::reliability: writer.enumerated(code_of(objects_.sample(object).reliability)); break;
    case Id::event_state:
    case Id::polarity: writer.enumerated(0); break;  // normal
    case Id::out_of_service: writer.boolean(false); break;
    case Id::units: writer.enumerated(object.unit()); break;
    case Id::cov_increment: writer.real(1); break;
    case Id::min_pres_value: writer.real(static_cast<float>(object.row().min)); break;
    case Id::max_pres_value: writer.real(static_cast<float>(object.row().max)); break;
    case Id::inactive_text: writer.text(point.texts[0]); break;
    case Id::active_text: writer.text(point.texts[1]); break;
    case Id::number_of_states: writer.whole(code_of(object.states().size())); break;
    default: break;
  }
}

void Properties::write_of_device(PropertyId property, Writer& writer, std::size_t room) const {
  switch (property) {
    case Id::object_name: writer.text(settings_.device_name); break;
    case Id::description: writer.text(device_description); break;
    case Id::system_status: writer.enumerated(0); break;  // operational
    case Id::vendor_name:
    case Id::model_name: writer.text("display2mqtt"); break;
    case Id::vendor_identifier: writer.whole(settings_.vendor_id); break;
    case Id::firmware_revision:
    case Id::application_software_version: writer.text(version); break;
    case Id::protocol_version:
    case Id::max_segments_accepted: writer.whole(1); break;
    case Id::protocol_revision: writer.whole(revision_of_standard); break;
    case Id::protocol_services_supported: write_services_supported(writer); break;
    case Id::protocol_object_types_supported: write_types_supported(writer); break;
    case Id::max_apdu_length_accepted: writer.whole(largest_apdu); break;
    case Id::segmentation_supported: writer.enumerated(segmented_transmit); break;
    case Id::apdu_timeout: writer.whole(apdu_timeout / 1ms); break;
    case Id::apdu_segment_timeout: writer.whole(segment_timeout / 1ms); break;
    case Id::number_of_apdu_retries: writer.whole(apdu_retries); break;
    case Id::database_revision:
      writer.whole(objects_.directory().revision() ^ stable_hash(settings_.device_name));
      break;
    case Id::active_cov_subscriptions: subscriptions_.list(writer, room); break;
    default: break;  // Device_Address_Binding is an empty list
  }
}

}  // namespace d2m::bacnet
