#pragma once

#include <boost/algorithm/string/replace.hpp>
#include <string>
#include <string_view>

namespace d2m::transcript {

inline std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  return boost::algorithm::replace_all_copy(std::string{text}, from, to);
}

}  // namespace d2m::transcript
