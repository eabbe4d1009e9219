#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "config/problem.hpp"
#include "drivers/protocol.hpp"

namespace d2m {

using SharedProtocol = std::shared_ptr<const Protocol>;

/// Finds protocols and profiles by name or path. It reads a file once, however many displays use it.
class Library {
 public:
  /// `folder` anchors relative paths. The mistakes within a file go to `problems`, under that file's name.
  Library(std::filesystem::path folder, Problems& problems) : folder_{std::move(folder)}, problems_{problems} {}

  // Both throw BadValue for what cannot be found, and return null for a file with mistakes.
  SharedProtocol protocol(std::string_view name_or_path);
  SharedProtocol profile(std::string_view name_or_path);

  const std::filesystem::path& folder() const { return folder_; }

 private:
  SharedProtocol from_file(std::string_view path, bool profile);

  std::filesystem::path folder_;
  Problems& problems_;
  std::map<std::pair<std::string, bool>, SharedProtocol> files_;
};

// Null if none has this name.
SharedProtocol shipped_protocol(std::string_view name);
SharedProtocol shipped_profile(std::string_view name);
bool is_shipped(const Protocol& protocol);

/// The protocol with the wiring that is named, or if none is, with the one that suits the port. `tcp_port` is absent
/// for a serial port or a telnet server. Throws BadValue.
SharedProtocol with_wiring(const SharedProtocol& protocol, const std::string& wiring, std::optional<int> tcp_port);

/// The protocols with a driver of their own, then those that are shipped as files. This reads every file.
const std::vector<SharedProtocol>& shipped_protocols();
const std::vector<SharedProtocol>& shipped_profiles();
std::vector<std::string> shipped_protocol_names();

/// Throws BadValue unless it is "lan" or "serial".
bool names_lan_wiring(const std::string& wiring);

}  // namespace d2m
