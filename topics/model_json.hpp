#pragma once

#include "model/booleans.hpp"
#include "model/display_state.hpp"
#include "topics/json.hpp"

// The model as JSON, which the topics and the status page share.
namespace d2m {

Json to_json(const Value& value, Booleans booleans);
Json snapshot_json(const DisplayState& display, Booleans booleans);
Json result_json(const Result& result, Booleans booleans);
/// The `properties` of `info`.
Json properties_json(const DisplayState& display, Booleans booleans);

}  // namespace d2m
