#pragma once

#include <optional>

#include "drivers/file_protocol/layout.hpp"

// Binary frames that travel as lines of hex digits, as in "DD FF 00 06 …".
namespace d2m::file_protocol {

/// Scans for a line that spells one of these frames.
Scan scan_hex_line(const std::vector<Layout>& layouts, ByteView head);

/// The bytes that a line spells, behind any label that ends in a colon. Nothing if it holds anything else.
std::optional<Bytes> bytes_in_hex_line(ByteView line);

}  // namespace d2m::file_protocol
