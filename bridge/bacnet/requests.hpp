#pragma once

#include <vector>

#include "bridge/bacnet/tags.hpp"

// The data of the services that are served. Each decoder throws Malformed.
namespace d2m::bacnet {

inline constexpr std::uint32_t lowest_priority = 16;

struct Reference {
  ObjectId object;
  PropertyId property{};
  std::optional<std::uint32_t> index;
};

struct ReadList {
  ObjectId object;
  std::vector<Reference> references;
};

/// A value as far as an Output can take it.
struct Written {
  std::optional<Datatype> type;  ///< nothing unless it is one Null, Unsigned, REAL or Enumerated
  double amount = 0;
};

struct Write {
  Reference to;
  Written value;
  std::uint32_t priority = lowest_priority;
};

struct Subscribe {
  std::uint32_t process = 0;
  ObjectId object;
  std::optional<bool> confirmed;  ///< nothing: it cancels
  std::uint32_t seconds = 0;      ///< zero: for ever
};

enum class Communication : std::uint8_t { enabled, disabled, initiation_disabled };

struct Control {
  Communication state;
  std::uint32_t minutes = 0;  ///< zero: until further notice
};

struct DeviceRange {
  std::uint32_t low = 0;
  std::uint32_t high = ObjectId::any_instance;

  bool contains(std::uint32_t instance) const { return low <= instance && instance <= high; }
};

struct WhoHas {
  DeviceRange range;
  std::optional<ObjectId> object;
  std::string name;  ///< empty if it is in a character set that is not understood
};

Reference decode_read(ByteView data);
std::vector<ReadList> decode_read_multiple(ByteView data);
Write decode_write(ByteView data);
std::vector<Write> decode_write_multiple(ByteView data);
Subscribe decode_subscribe(ByteView data);
Control decode_control(ByteView data);
DeviceRange decode_who_is(ByteView data);
WhoHas decode_who_has(ByteView data);

}  // namespace d2m::bacnet
