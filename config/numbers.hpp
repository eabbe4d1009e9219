#pragma once

#include "config/section.hpp"
#include "config/settings.hpp"

namespace d2m {

/// Reads the key `number` of displays and groups, and reports one that is used twice.
class NumberReader {
 public:
  /// A hundred instances for each must fit BACnet's 22 bits.
  static constexpr int highest = 41000;

  static void refuse_default(Section& defaults);
  void read_display(Section& section, const std::string& id) { read(section, id, id); }
  /// Every [groups.<id>], after the displays.
  void read_groups(const Section& groups, const std::vector<LineSettings>& lines);
  Numbers take() { return std::move(numbers_); }

 private:
  void read(Section& section, const std::string& id, const std::string& in_words);

  Numbers numbers_;
  std::map<int, std::string> users_;
};

}  // namespace d2m
