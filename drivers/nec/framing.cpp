#include "drivers/nec/framing.hpp"

#include <fmt/core.h>

#include "drivers/nec/nec.hpp"
#include "model/text.hpp"

namespace d2m::nec {
namespace {

constexpr char soh = 0x01;
constexpr char stx = 0x02;
constexpr char etx = 0x03;
constexpr int first_address = 0x40;
constexpr std::size_t header_length = 7;

bool is_reply(Kind kind) { return kind == Kind::command_reply || kind == Kind::get_reply || kind == Kind::set_reply; }

/// By the length, since the check byte can equal any of the markers.
Scan scan(ByteView head, bool reply) {
  if (head[0] != soh) return {Scan::junk};
  if (head.size() <= header_length) return {Scan::incomplete};
  const auto inner = static_cast<std::size_t>(hex_at(head, 5, 2).value_or(0));
  const bool typed = head[4] >= 'A' && head[4] <= 'F' && is_reply(Kind{head[4]}) == reply;
  if (head[1] != '0' || head[reply ? 2 : 3] != '0' || !typed || inner < 2 || head[header_length] != stx)
    return {Scan::junk};
  const auto length = header_length + inner + 2;
  if (head.size() < length) return {Scan::incomplete};
  const bool whole = head[length - 3] == etx && xor_of(head.substr(1, length - 2)) == 0 && head[length - 1] == '\r';
  return whole ? Scan{Scan::frame, length} : Scan{Scan::junk};
}

}  // namespace

std::optional<std::int64_t> hex_at(ByteView body, std::size_t offset, std::size_t digits) {
  if (offset + digits > body.size() || !is_alphanumeric(body[offset])) return std::nullopt;
  return parse_integer(body.substr(offset, digits), 16);
}

Fields fields_in(ByteView digits) {
  Fields fields;
  while (const auto field = hex_at(digits, fields.size() * 2, 2)) fields.push_back(static_cast<int>(*field));
  return fields;
}

Bytes spelled(const Fields& fields) {
  Bytes digits;
  for (const int field : fields) digits += fmt::format("{:02X}", field);
  return digits;
}

Scan scan_reply(ByteView head) { return scan(head, true); }
Scan scan_request(ByteView head) { return scan(head, false); }

Frame parse(ByteView frame) {
  const Kind kind{frame[4]};
  return {kind, byte_at(frame, is_reply(kind) ? 3 : 2) - first_address, frame.substr(8, frame.size() - 11)};
}

Bytes encode(const Frame& frame) {
  const auto monitor = bytes_of({first_address + frame.id});
  const auto checked = fmt::format("0{}{}{:02X}{}{}{}", is_reply(frame.kind) ? "0" + monitor : monitor + "0",
                                   static_cast<char>(frame.kind), frame.body.size() + 2, stx, frame.body, etx);
  return soh + checked + bytes_of({xor_of(checked), '\r'});
}

std::string describe(ByteView bytes) {
  if (!is_one_frame(scan_reply, bytes) && !is_one_frame(scan_request, bytes)) return "not a frame";
  const auto frame = parse(bytes);
  const auto from = frame.id == everyone ? "all: " : fmt::format("id {}: ", frame.id);
  const auto body = printable(frame.body);
  if (frame.kind == Kind::command_reply)
    return from + (upper(frame.body) == null_message ? "busy or not understood" : "reply " + body);

  const auto part = [&](std::size_t offset) {
    return printable(frame.body.substr(std::min(offset, frame.body.size()), 4));
  };
  const auto code = frame.kind == Kind::command ? std::string{command_mark} + body : part(is_reply(frame.kind) ? 2 : 0);
  const auto* property = find_by_read_code(protocol().properties, code);
  if (frame.kind == Kind::command && property == nullptr) return from + "command " + body;
  const auto name = property != nullptr ? property->name : "parameter " + code;
  if (frame.kind == Kind::set) return from + "set " + name + " 0x" + part(4);
  if (!is_reply(frame.kind)) return from + "get " + name;
  return from + name + (frame.body.starts_with("00") ? " 0x" + part(12) + " of 0x" + part(8) : " unsupported");
}

}  // namespace d2m::nec
