#include "drivers/file_protocol/syntax.hpp"

#include <stdexcept>

#include "drivers/file_protocol/hex_text.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

/// What {request}, {request:4-7} or {command} stands for. Nothing for other braces.
std::optional<std::string_view> part_of(std::string_view request, std::string_view inside) {
  if (inside == "request") return request;
  if (inside == "command") return request.substr(0, request.find_first_of(" =?:"));
  if (!inside.starts_with("request:")) return std::nullopt;
  const auto ends = split(inside.substr(8), '-');
  const auto first = parse_integer(ends.front()).value_or(0);
  const auto last = parse_integer(ends.back()).value_or(0);
  if (ends.size() > 2 || first < 1 || last < first)
    throw std::invalid_argument{"a part of the request is written like {request:4-7}"};
  return request.substr(std::min(static_cast<std::size_t>(first - 1), request.size()),
                        static_cast<std::size_t>(last - first + 1));
}

std::string as_literal(std::string_view text) {
  std::string literal;
  for (const char c : text) literal.append(c == '{' || c == '}' ? 2 : 1, c);
  return literal;
}

std::optional<std::string> message_in(const std::vector<Layout>& layouts, ByteView frame, int id) {
  for (const auto& layout : layouts) {
    const auto content = layout.open(frame);
    if (content) return content->id.value_or(id) == id ? std::optional{to_hex(content->message, "")} : std::nullopt;
  }
  return std::nullopt;
}

Bytes frame_around(const std::vector<Layout>& layouts, std::string_view line, int id) {
  const auto message = from_hex(line);
  for (const auto& layout : layouts) {
    if (auto frame = layout.build(message, id)) return *frame;
  }
  throw std::invalid_argument{to_hex(message) + " fits none of its frames"};
}

}  // namespace

Template Syntax::pattern(std::string_view text, int id, std::optional<std::string_view> request) const {
  const auto holds = [text](std::string_view part) { return text.find(part) != std::string_view::npos; };
  const bool is_complete =
      !holds("{request") && !holds("{command") && lone_id_text.empty() && !(is_binary() && holds("="));
  if (format == 1 || is_complete) return {text, id, spelling};
  std::string filled;
  while (!text.empty()) {
    const bool braced = text.front() == '{' && !text.starts_with("{{") && lists(text, '}');
    const auto token = text.substr(0, braced ? text.find('}') + 1 : text.starts_with("{{") ? 2 : 1);
    text.remove_prefix(token.size());
    const auto part = braced ? part_of(request.value_or(""), token.substr(1, token.size() - 2)) : std::nullopt;
    if (part) {
      filled += request ? as_literal(*part) : "{any}";
    } else if (token.starts_with("{id") && id == lone_id && !lone_id_text.empty()) {
      filled += lone_id_text;
    } else if (token == "=" && is_binary()) {
      filled += request && filled.size() < request->size() ? (*request)[filled.size()] : '?';
    } else {
      filled += token;
    }
  }
  return {filled, id, spelling};
}

Scan Syntax::scan_any_reply(ByteView head) const {
  if (!hex_text.empty()) return scan_hex_line(reply_layouts, head);
  return is_binary() ? scan_layouts(reply_layouts, head) : scan_reply(head);
}

Scan Syntax::scan_any_request(ByteView head) const {
  if (!hex_text.empty()) {
    const auto line = scan_hex_line(request_layouts, head);
    if (line.kind != Scan::frame) return line;
    const auto ending = head.substr(line.length - 1, hex_text.size());
    if (ending != hex_text) return hex_text.starts_with(ending) ? Scan{Scan::incomplete} : line;
    return {Scan::frame, line.length - 1 + hex_text.size()};
  }
  return is_binary() ? scan_layouts(request_layouts, head) : scan_request(head);
}

std::optional<std::string> Syntax::line_of_reply(ByteView frame, int id) const {
  if (!hex_text.empty()) return message_in(reply_layouts, bytes_in_hex_line(frame).value_or(""), id);
  return is_binary() ? message_in(reply_layouts, frame, id) : std::string{reply_line(frame)};
}

std::optional<std::string> Syntax::line_of_request(ByteView frame, int id) const {
  if (!hex_text.empty()) return message_in(request_layouts, bytes_in_hex_line(frame).value_or(""), id);
  if (is_binary()) return message_in(request_layouts, frame, id);
  const auto line = request_line(frame);
  const auto prefix = pattern(request_prefix, id).with_code({});
  return line.starts_with(prefix) ? std::optional{std::string{line.substr(prefix.size())}} : std::nullopt;
}

Bytes Syntax::request_frame(std::string_view line, int id) const {
  if (!hex_text.empty()) return to_hex(frame_around(request_layouts, line, id)) + hex_text;
  if (is_binary()) return frame_around(request_layouts, line, id);
  return (request_start + pattern(request_prefix, id).with_code({})).append(line).append(terminator);
}

Bytes Syntax::reply_frame(std::string_view line, int id) const {
  if (!hex_text.empty()) return to_hex(frame_around(reply_layouts, line, id)) + "\r";
  if (is_binary()) return frame_around(reply_layouts, line, id);
  if (lists(unterminated, line)) return Bytes{line};
  return Bytes{reply_prefix}.append(line).append(reply_terminator.empty() ? "\r" : reply_terminator);
}

}  // namespace d2m::file_protocol
