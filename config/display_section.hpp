#pragma once

#include "config/library.hpp"

#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// One display as its table describes it, before it joins a line. What is missing or wrong is left empty.
struct ConfiguredDisplay {
  DisplaySettings settings;

  std::string port;
  std::optional<HostPort> tcp;
  LineSettings::Telnet server_mode = LineSettings::raw;
  std::optional<int> baud;
  std::optional<CharacterFormat::Parity> parity;
  std::optional<int> data_bits;
  std::optional<int> stop_bits;
  std::optional<bool> broadcast;
  bool address_valid = true;
};

/// The one of `password` and `password_file` that counts for this table.
std::string password_key(const Section& section);

/// Reads the display keys of [defaults] or of one [displays.<id>]. `schedules` are the names that it may use.
ConfiguredDisplay read_display(Section& section, const std::string& id, Library& library,
                               const std::vector<std::string>& schedules);

}  // namespace d2m
