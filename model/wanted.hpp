#pragma once

#include "model/request.hpp"

namespace d2m {

/// The value that a request stands for as a part of a target, or why a display cannot be kept like that.
std::variant<Value, Failure> check_wanted(const DisplayState& display, const Request& request);

/// Whether what a display states is the value that was asked for. One that has acknowledged it may state it roughly.
bool bears_out(const Property& property, const Value& asked, const Value& stated, bool acknowledged);

}  // namespace d2m
