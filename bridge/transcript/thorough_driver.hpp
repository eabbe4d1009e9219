#pragma once

#include "config/library.hpp"

namespace d2m::transcript {

/// The protocol with a driver whose reads also ask what a running bridge would ask instead: what it prepares with, and
/// a poll that differs from the read. A replay then has an answer for either. Each such request is added once.
/// `on_proof` hears what a login puts around a request.
SharedProtocol with_thorough_driver(const SharedProtocol& protocol, std::function<void(ByteView)> on_proof);

}  // namespace d2m::transcript
