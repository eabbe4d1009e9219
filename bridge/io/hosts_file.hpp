#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <set>
#include <sstream>
#include <utility>

#include "model/text.hpp"

namespace d2m {

/// Tells the names that this machine resolves without a name server.
class HostsFile {
 public:
  bool lists(const std::string& host) {
    std::error_code missing;
    const auto changed = std::filesystem::last_write_time(path, missing);
    if (std::exchange(changed_, changed) != changed) read();
    return host == "localhost" || names_.contains(host);
  }

 private:
  static constexpr const char* path = "/etc/hosts";

  void read() {
    names_.clear();
    std::ifstream file{path};
    for (std::string line; std::getline(file, line);) {
      std::istringstream words{lower(line.substr(0, line.find('#')))};
      for (std::string word; words >> word;) names_.insert(word);
    }
  }

  std::optional<std::filesystem::file_time_type> changed_;
  std::set<std::string> names_;
};

}  // namespace d2m
