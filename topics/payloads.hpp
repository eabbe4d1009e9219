#pragma once

#include <string>
#include <vector>

#include "model/booleans.hpp"
#include "model/display_state.hpp"

namespace d2m {

/// For `<id>/<property>/state`.
std::string state_payload(const Value& value, Booleans booleans);
/// For `<id>/state`.
std::string snapshot_payload(const DisplayState& display, Booleans booleans);
/// `display` is for a response topic, whose name does not say which member of a group answers.
std::string result_payload(const Result& result, Booleans booleans, std::string_view display = {});
/// For a broker that takes only small messages: the message, then the value and the property are cut until it fits.
std::string shortened_result(std::string_view payload, std::size_t room);
/// The fingerprint stands for the piece of hardware that has the id, and is empty for a group.
std::string info_payload(const DisplayState& display, const std::string& bridge_name, Booleans booleans,
                         std::string_view fingerprint);

/// What a display's `info` on the broker says. Names that could not be part of a topic are left out.
struct HeldInfo {
  std::string bridge;
  std::string protocol;
  std::string fingerprint;  ///< empty if an older release wrote it
  std::vector<std::string> properties;
  std::vector<std::string> lacks;
};
HeldInfo read_info(std::string_view payload);

struct BridgeInfo {
  std::vector<std::string> displays;
  std::vector<std::string> groups;
};
std::string bridge_info_payload(std::string_view version, const BridgeInfo& info);
BridgeInfo read_bridge_info(std::string_view payload);

}  // namespace d2m
