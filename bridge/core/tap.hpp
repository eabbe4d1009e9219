#pragma once

#include <functional>

#include "drivers/bytes.hpp"

namespace d2m {

/// For `port` and `understood`, the bytes are words: what happened to the port, and a value that a reply stated.
enum class OnWire { sent, received, skipped, unanswered, port, understood };

/// Sees what goes on on a line. Requests come without a login's proof.
using Tap = std::function<void(OnWire, ByteView)>;

}  // namespace d2m
