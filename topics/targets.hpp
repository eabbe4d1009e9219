#pragma once

#include "model/booleans.hpp"
#include "model/event.hpp"
#include "model/target.hpp"
#include "topics/json.hpp"

namespace d2m {

Json target_json(const Target& target, Booleans booleans);
/// For `<id>/target`, which is also the record from which a later run learns that it was reached.
std::string target_payload(const Target& target, Booleans booleans, const std::string& bridge, const std::string& boot);
PastTarget read_target(std::string_view payload);

Json event_json(const Event& event, const Zone& zone, Booleans booleans);

}  // namespace d2m
