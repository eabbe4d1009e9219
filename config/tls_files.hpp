#pragma once

#include <filesystem>

#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Reads `ca_file`, `cert_file` and `key_file`, and finds each mistake in them that shows without a broker.
void read_tls_files(Section& section, MqttSettings& mqtt, const std::filesystem::path& folder);

}  // namespace d2m
