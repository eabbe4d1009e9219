#pragma once

#include "bridge/scan/scanner.hpp"

namespace d2m::scan {

struct Target {
  std::string port;   ///< as the configuration names it
  std::string place;  ///< a short word for it, which becomes part of the displays' ids
  Search search;
};

/// A [displays.…] table for each display that was found.
std::string tables_for(const Survey& survey, const Target& target);

/// What to check when nothing was found on a port that could be opened.
std::string advice_for(const Symptoms& symptoms, const Search& search);

}  // namespace d2m::scan
