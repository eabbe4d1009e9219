#pragma once

#include "bridge/scan/plan.hpp"

// What a network port says before it is asked. To a port with a login, any request may be a wrong password.
namespace d2m::scan {

/// Whether a login of this wiring starts with a greeting.
bool greets_first(const Protocol& protocol);

/// Whether the wiring behaves like the serial one unless the display has a password.
bool greets_only_with_password(const Protocol& protocol);

/// Whether the first bytes of a connection are those of some login, known or not.
bool is_login(ByteView opening, const Search& search);

/// Whether devices of any kind start with these bytes.
bool is_commonplace(ByteView opening);

/// The network wirings that start with these bytes. If some are at home on the port, only those.
std::vector<Candidate> greeters(ByteView opening, const Search& search);

/// How long a new peer is given to speak first.
Duration time_for_first_greeting(const Search& search);

}  // namespace d2m::scan
