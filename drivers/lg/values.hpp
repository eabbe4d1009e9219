#pragma once

#include "drivers/bytes.hpp"
#include "model/property.hpp"

namespace d2m::lg {

/// The value in a reply's data, or nothing if that is not how this property is answered.
std::optional<Value> decode(const Property& property, ByteView data);

/// The data of the request that writes a value.
Bytes data_for(const Property& property, const Value& value);

}  // namespace d2m::lg
