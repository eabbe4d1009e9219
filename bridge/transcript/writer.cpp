#include "bridge/transcript/writer.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <sstream>

#include "model/text.hpp"

namespace d2m::transcript {
namespace {

/// Keeps a line within the 76 columns at which mail programs break it.
constexpr std::size_t widest_piece = 50;
/// The parser refuses a line with very many dots.
constexpr std::ptrdiff_t most_plain_dots = 100;

std::string toml_string(const std::string& text) {
  std::ostringstream stream;
  const toml::value<std::string> node{text};
  stream << toml::toml_formatter{node, toml::format_flags::none};
  if (std::ranges::count(text, '.') <= most_plain_dots) return stream.str();
  std::string escaped;
  for (const char c : stream.str()) escaped += c == '.' ? "\\u002E" : std::string(1, c);
  return escaped;
}

std::string toml_value(const std::string& text) {
  const auto whole = parse_integer(text);
  return whole && std::to_string(*whole) == text ? text : toml_string(text);
}

/// Each byte becomes the character of its number.
std::string as_characters(ByteView bytes) {
  std::string text;
  for (const unsigned char c : bytes) text += c < 0x80 ? bytes_of({c}) : bytes_of({0xC0 | c >> 6, 0x80 | (c & 0x3F)});
  return text;
}

/// A piece of text also ends with its line.
std::size_t first_piece(ByteView bytes, bool hex) {
  const auto ends_line = [&](std::size_t at) { return bytes[at] == '\r' || bytes[at] == '\n'; };
  if (hex) return std::min(bytes.size(), widest_piece / 3);
  std::size_t width = 2;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    width += spell(bytes.substr(at, 1), false).size() - 2;
    if (at > 0 && (width > widest_piece || (ends_line(at - 1) && !ends_line(at)))) return at;
  }
  return bytes.size();
}

std::string wire_lines(const Event& event, bool hex) {
  const auto line = [&](std::string_view key, const std::string& value) {
    return fmt::format("  {{ {} = {}{} }},\n", key, value, event.captured ? ", captured = true" : "");
  };
  if (event.kind == Event::sent) return line("sent", spell(event.bytes, hex));
  if (event.kind == Event::silence) return line("silence", toml_string(to_text(event.length)));
  if (event.kind != Event::received)
    return line("port", toml_string(event.kind == Event::opened ? "opened" : "closed"));
  std::string lines;
  for (ByteView rest = event.bytes; !rest.empty();) {
    const auto length = first_piece(rest, hex);
    lines += line("received", spell(rest.substr(0, length), hex));
    rest.remove_prefix(length);
  }
  return lines;
}

std::string unless_empty(std::string_view key, const std::string& text) {
  return text.empty() ? "" : fmt::format("{} = {}\n", key, toml_string(text));
}

std::string step_lines(const Passage& step, bool hex) {
  auto text = "\n[[steps]]\n" + unless_empty(step.written ? "set" : "get", step.property);
  if (step.written) text += fmt::format("to = {}\n", toml_value(*step.written));
  if (!step.wire.empty()) {
    text += "wire = [\n";
    for (const auto& event : step.wire) text += wire_lines(event, hex);
    text += "]\n";
  }
  if (step.value) text += fmt::format("value = {}\n", toml_value(*step.value));
  if (step.ok) text += "ok = true\n";
  text += unless_empty("error", step.error) + unless_empty("message", step.message);
  for (const auto& [name, value] : step.also) text += fmt::format("also.{} = {}\n", name, toml_value(value));
  return text;
}

}  // namespace

std::string spell(ByteView bytes, bool hex) { return toml_string(hex ? to_hex(bytes) : as_characters(bytes)); }

std::string write(const Transcript& transcript) {
  auto text =
      fmt::format("# What a display answered. `display2mqtt simulate --replay` plays it.\nformat = {}\n", file_format);
  text += unless_empty("program", transcript.program) + unless_empty("origin", transcript.origin);
  text += unless_empty("source", transcript.source) + unless_empty("note", transcript.note);
  text += unless_empty("protocol", transcript.protocol) + unless_empty("profile", transcript.profile);
  text += unless_empty("wiring", transcript.wiring);
  text += fmt::format("address = {}\n", transcript.address);
  if (transcript.dialect != Dialect{})
    text += fmt::format("dialect = {{ id_digits = {}, group_byte = {} }}\n", transcript.dialect.id_digits,
                        transcript.dialect.group_byte);
  text += unless_empty("port", transcript.port);
  if (transcript.reply_timeout > 0s) text += unless_empty("reply_timeout", to_text(transcript.reply_timeout));
  text += unless_empty("bytes", transcript.hex ? "hex" : "text");
  for (const auto& step : transcript.steps) text += step_lines(step, transcript.hex);
  return text;
}

}  // namespace d2m::transcript
