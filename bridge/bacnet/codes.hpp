#pragma once

#include <cstddef>
#include <cstdint>

// The standard's numbers, as far as they are used here.
namespace d2m::bacnet {

inline constexpr std::size_t largest_apdu = 1476;

enum class ObjectType : std::uint16_t {
  analog_input = 0,
  analog_output = 1,
  binary_input = 3,
  binary_output = 4,
  device = 8,
  multi_state_input = 13,
  multi_state_output = 14,
};

struct ObjectId {
  /// For a device, it means whichever is asked.
  static constexpr std::uint32_t any_instance = 0x3FFFFF;

  ObjectType type{};
  std::uint32_t instance = 0;

  bool operator==(const ObjectId&) const = default;
};

enum class PropertyId : std::uint32_t {
  active_text = 4,
  all = 8,
  apdu_segment_timeout = 10,
  apdu_timeout = 11,
  application_software_version = 12,
  cov_increment = 22,
  description = 28,
  device_address_binding = 30,
  event_state = 36,
  firmware_revision = 44,
  inactive_text = 46,
  max_apdu_length_accepted = 62,
  max_pres_value = 65,
  min_pres_value = 69,
  model_name = 70,
  number_of_apdu_retries = 73,
  number_of_states = 74,
  object_identifier = 75,
  object_list = 76,
  object_name = 77,
  object_type = 79,
  optional = 80,
  out_of_service = 81,
  polarity = 84,
  present_value = 85,
  priority_array = 87,
  protocol_object_types_supported = 96,
  protocol_services_supported = 97,
  protocol_version = 98,
  reliability = 103,
  relinquish_default = 104,
  required = 105,
  segmentation_supported = 107,
  state_text = 110,
  status_flags = 111,
  system_status = 112,
  units = 117,
  vendor_identifier = 120,
  vendor_name = 121,
  protocol_revision = 139,
  active_cov_subscriptions = 152,
  database_revision = 155,
  max_segments_accepted = 167,
  property_list = 371,
};

enum class Confirmed : std::uint8_t {
  cov_notification = 1,
  subscribe_cov = 5,
  read_property = 12,
  read_property_multiple = 14,
  write_property = 15,
  write_property_multiple = 16,
  device_communication_control = 17,
};

enum class Unconfirmed : std::uint8_t { i_am = 0, i_have = 1, cov_notification = 2, who_has = 7, who_is = 8 };

enum class Reliability : std::uint8_t { no_fault = 0, unreliable_other = 7, communication_failure = 12 };

/// It can send segments, and takes none.
inline constexpr std::uint32_t segmented_transmit = 1;

/// The class and code of an Error.
struct Refusal {
  std::uint8_t error_class;
  std::uint8_t code;
  const char* name;
};

inline constexpr Refusal unknown_object{1, 31, "unknown-object"};
inline constexpr Refusal no_cov_here{1, 45, "optional-functionality-not-supported"};
inline constexpr Refusal invalid_data_type{2, 9, "invalid-data-type"};
inline constexpr Refusal unknown_property{2, 32, "unknown-property"};
inline constexpr Refusal value_out_of_range{2, 37, "value-out-of-range"};
inline constexpr Refusal write_access_denied{2, 40, "write-access-denied"};
inline constexpr Refusal invalid_array_index{2, 42, "invalid-array-index"};
inline constexpr Refusal not_an_array{2, 50, "property-is-not-an-array"};
inline constexpr Refusal no_space_to_subscribe{3, 19, "no-space-to-add-list-element"};
inline constexpr Refusal service_request_denied{5, 29, "service-request-denied"};

/// The reason of a Reject. Decoders throw it.
struct Malformed {
  std::uint8_t reason;
  const char* name;
};

inline constexpr Malformed invalid_tag{4, "invalid-tag"};
inline constexpr Malformed missing_parameter{5, "missing-required-parameter"};
inline constexpr Malformed parameter_out_of_range{6, "parameter-out-of-range"};
inline constexpr Malformed too_many_arguments{7, "too-many-arguments"};
inline constexpr Malformed undefined_enumeration{8, "undefined-enumeration"};
inline constexpr Malformed unrecognized_service{9, "unrecognized-service"};

/// The reason of an Abort.
struct Aborted {
  std::uint8_t reason;
  const char* name;
};

inline constexpr Aborted buffer_overflow{1, "buffer-overflow"};
inline constexpr Aborted segmentation_not_supported{4, "segmentation-not-supported"};
inline constexpr Aborted out_of_resources{9, "out-of-resources"};

}  // namespace d2m::bacnet
