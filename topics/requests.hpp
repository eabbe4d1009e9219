#pragma once

#include "model/request.hpp"
#include "topics/names.hpp"

namespace d2m {

inline constexpr std::size_t largest_command = 4096;
inline constexpr int deepest_command = 4;

Requests parse_requests(const CommandTopic& topic, std::string_view payload);

}  // namespace d2m
