#pragma once

#include <set>

#include "bridge/transcript/transcript.hpp"
#include "drivers/protocol.hpp"

namespace d2m::transcript {

/// What must not get into a transcript.
struct Secrets {
  std::set<Bytes> proofs;        ///< of logins
  std::set<std::string> words;   ///< which go over the wire as they are
  std::set<std::string> unsent;  ///< the password and the host, which a reply holds only by chance or as a name
};

/// What may be a password in a user's text protocol: what every request holds and no reply does.
std::set<std::string> constant_words(const Protocol& protocol, int address);

/// Whether the value of a property of this name would be a secret.
bool names_a_secret(std::string_view property);

/// Replaces the secrets, and whatever challenge a PJLink device has sent. A login that worked is left out altogether,
/// so that a replay asks for none.
void hide(Transcript& transcript, Secrets secrets, const Protocol& protocol);

}  // namespace d2m::transcript
