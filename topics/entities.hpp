#pragma once

#include "model/booleans.hpp"
#include "model/display_state.hpp"
#include "topics/json.hpp"
#include "topics/names.hpp"

namespace d2m {

/// The Home Assistant components that stand for a property, by key. Most have one; `key` has a button for each token.
Json entities_for(const Property& property, const Identity& display, const Topics& topics, Booleans booleans);

/// Shows the values of a display's target, with the rest of it as attributes.
Json target_entity(const Identity& display, const Topics& topics);

/// Those that show a bridge's connection and health.
Json bridge_entities(const Topics& topics);

}  // namespace d2m
