#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "drivers/driver.hpp"

// What was said to one display and what it answered. docs/my-display.md describes the file.
namespace d2m::transcript {

inline constexpr int file_format = 1;
/// Stands where a secret was. In a request it fits any printable text.
inline constexpr std::string_view hidden_mark = "<hidden>";

struct Event {
  enum Kind { sent, received, silence, opened, closed };

  Kind kind = sent;
  Bytes bytes;
  Duration length{};      ///< of a silence, from the request before it
  bool captured = false;  ///< in a capture: these bytes are a real display's, and not filled in

  bool operator==(const Event&) const = default;
};

/// One `get` or `set`, and what came of it: a value, an error, or `ok` alone. One that was cut short has none.
struct Passage {
  std::string property;
  std::optional<std::string> written;
  std::vector<Event> wire;
  std::optional<std::string> value;
  bool ok = false;
  std::string error;
  std::string message;
  std::map<std::string, std::string> also;  ///< further values that hold afterwards

  bool operator==(const Passage&) const = default;
  bool has_result() const { return value || ok || !error.empty(); }
};

struct Transcript {
  std::string program;
  std::string origin;  ///< display, simulator or capture
  std::string source;  ///< whom a capture is owed to
  std::string note;
  std::string protocol;
  std::string profile;
  std::string wiring;  ///< "lan", or empty
  int address = 1;
  Dialect dialect;
  std::string port;          ///< its kind, for people
  Duration reply_timeout{};  ///< zero: the protocol's
  bool hex = false;
  std::vector<Passage> steps;

  bool operator==(const Transcript&) const = default;
  void add_note(const std::string& sentence) { note += note.empty() || sentence.empty() ? sentence : " " + sentence; }
};

}  // namespace d2m::transcript
