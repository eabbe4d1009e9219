#pragma once

#include <array>

#include "drivers/framer.hpp"
#include "model/property.hpp"

namespace d2m::samsung_mdc {

/// What a display in secured mode says first.
inline constexpr ByteView secured_greeting = "MDCSTART<<TLS>>";
inline constexpr std::uint8_t not_available = 0xFF;
inline constexpr int everyone = 0xFE;
inline constexpr std::string_view status_code = "00";
inline constexpr std::string_view health_code = "0D";

struct Frame {
  enum Kind { request, ack, nak };
  Kind kind;
  int id;
  std::string code;  ///< the command, as the table spells it: with any sub-command, which `parse` leaves in the data
  ByteView data;
};

/// Where a fault shows in the health reply, the gravest first.
struct FaultField {
  std::string_view token;
  std::size_t place;
};
inline constexpr std::array<FaultField, 4> fault_fields{
    {{"temperature", 1}, {"fan", 5}, {"lamp", 0}, {"light_sensor", 2}}};
/// What the status reply holds, in order.
inline constexpr std::array<std::string_view, 5> status_fields{"power", "volume", "mute", "input", "aspect"};

Scan scan_reply(ByteView head);
Scan scan_request(ByteView head);
Frame parse(ByteView frame);
/// Moves the first data byte into the code, if the table has it as a sub-command.
Frame with_subcommand(Frame frame, const PropertyTable& table);
Bytes encode(const Frame& frame);
std::string describe(ByteView bytes);

}  // namespace d2m::samsung_mdc
