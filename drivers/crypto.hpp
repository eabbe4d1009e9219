#pragma once

#include "drivers/bytes.hpp"

namespace d2m {

/// In lower-case hex. The algorithm has OpenSSL's name, such as "MD5". Empty if this system forbids it.
std::string hex_digest(const char* algorithm, ByteView text);

/// In a time that does not tell how much of a guess was right.
bool same_secret(ByteView guess, ByteView secret);

Bytes secure_random_bytes(std::size_t count);

}  // namespace d2m
