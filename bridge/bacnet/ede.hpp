#pragma once

#include "bridge/bacnet/directory.hpp"
#include "config/settings.hpp"

namespace d2m::bacnet {

/// The contents of the two files of the Engineering Data Exchange format.
struct EdeFiles {
  std::string objects;
  std::string state_texts;
};

/// `date` is that of the last change, as the file states it.
EdeFiles ede_files(const BacnetSettings& settings, const Directory& directory, const std::string& date);

}  // namespace d2m::bacnet
