#include "bridge/layers/com_port.hpp"

#include <fmt/core.h>

#include "bridge/layers/telnet_parser.hpp"
#include "model/text.hpp"

namespace d2m::telnet {
namespace {

constexpr int first_request_code = 1;
constexpr int first_report_code = 101;
constexpr int no_flow_control = 1;
/// Higher values of that setting are about other things, such as DTR.
constexpr int hardware_flow_control = 3;

int parity_code(CharacterFormat::Parity parity) {
  return parity == CharacterFormat::none ? 1 : parity == CharacterFormat::odd ? 2 : 3;
}

std::string word_for(std::int64_t code, const std::vector<std::string>& words) {
  return code >= 1 && code <= std::ssize(words) ? words[static_cast<std::size_t>(code - 1)] : "unknown";
}

}  // namespace

ComPort::ComPort(int baud, CharacterFormat format)
    : wanted_{baud, format.data_bits, parity_code(format.parity), format.stop_bits, no_flow_control} {}

Bytes ComPort::requests() const {
  Bytes all;
  // Flow control goes first, so that any report of it has come when the others have.
  for (const auto setting : {flow_control, baud_rate, data_bits, parity, stop_bits}) {
    const auto value = wanted_.at(setting);
    all += bytes_of({escape, begin_subnegotiation, com_port, first_request_code + setting});
    all += escaped(setting == baud_rate ? bytes_of({value >> 24, value >> 16, value >> 8, value}) : bytes_of({value}));
    all += bytes_of({escape, end_subnegotiation});
  }
  return all;
}

void ComPort::hear(ByteView report) {
  if (report.size() < 2) return;
  const int setting = byte_at(report, 0) - first_report_code;
  if (setting < 0 || setting >= count) return;
  const auto value = big_endian(report.substr(1, setting == baud_rate ? 4 : 1));
  if (setting == flow_control && (value < no_flow_control || value > hardware_flow_control)) return;
  stated_.at(static_cast<std::size_t>(setting)) = value;
}

bool ComPort::answered() const {
  return stated_[baud_rate] && stated_[data_bits] && stated_[parity] && stated_[stop_bits];
}

std::string ComPort::differences() const {
  std::vector<std::string> found;
  for (const auto setting : {baud_rate, data_bits, parity, stop_bits, flow_control}) {
    const auto wanted = wanted_.at(setting);
    if (const auto stated = stated_.at(setting).value_or(wanted); stated != wanted)
      found.push_back(in_words(setting, stated) + " instead of " + in_words(setting, wanted));
  }
  return join(found);
}

std::string ComPort::in_words(int setting, std::int64_t value) {
  switch (setting) {
    case baud_rate: return fmt::format("{} baud", value);
    case data_bits: return fmt::format("{} data bits", value);
    case parity: return word_for(value, {"no", "odd", "even", "mark", "space"}) + " parity";
    case stop_bits: return word_for(value, {"1 stop bit", "2 stop bits", "1.5 stop bits"});
    default: return word_for(value, {"no", "XON/XOFF", "hardware"}) + " flow control";
  }
}

}  // namespace d2m::telnet
