#pragma once

#include "config/section.hpp"
#include "drivers/file_protocol/file_protocol.hpp"

namespace d2m {

/// Reads [text] or [binary] and [forms], and equips the protocol with them.
void read_serial_wiring(Section& root, Protocol& protocol, int format);

/// Reads [lan], which in a protocol changes its serial wiring, and in a profile its protocol's [lan].
void read_lan_wiring(Section& root, Protocol& protocol);

/// Reads accepted, refused and their like, which a file and a row both have.
void read_answers(Section& section, const file_protocol::Syntax& syntax, file_protocol::Answers& answers);

/// A request or pattern as the driver takes it. Throws BadValue.
std::string checked_pattern(const file_protocol::Syntax& syntax, const std::string& text);

/// Reports a key that the file may have only in format 2, and says whether it may be read.
bool allows(const Section& section, const file_protocol::Syntax& syntax, const std::string& key);

/// The entries of a list, or a single one.
std::vector<Entry> one_or_more(const Entry& entry);

}  // namespace d2m
