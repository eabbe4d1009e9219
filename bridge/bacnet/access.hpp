#pragma once

#include "bridge/bacnet/properties.hpp"

// The services that read and write properties. Each throws Malformed.
namespace d2m::bacnet {

/// What a confirmed request is answered with.
struct Outcome {
  std::optional<Refusal> refusal;
  Bytes data;  ///< of the Error or ComplexACK; empty for a SimpleACK
};

Outcome outcome_of(std::optional<Refusal> refusal);

/// These two stop early once the data is longer than `room`.
Outcome read_property(const Properties& properties, ByteView data, std::size_t room);
Outcome read_multiple(const Properties& properties, ByteView data, std::size_t room);

Outcome write_property(const Properties& properties, Objects& objects, ByteView data, bool may_write);
/// It stops at the first that is refused, and those before stand.
Outcome write_multiple(const Properties& properties, Objects& objects, ByteView data, bool may_write);

}  // namespace d2m::bacnet
