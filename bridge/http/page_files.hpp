#pragma once

#include <map>
#include <string>
#include <string_view>

namespace d2m {

/// The files of bridge/http/page, which the build puts into the program: "index.html" -> text.
const std::map<std::string, std::string_view>& page_files();

}  // namespace d2m
