#pragma once

#include "drivers/text_protocol/template.hpp"
#include "drivers/text_protocol/text_protocol.hpp"

namespace d2m::text_protocol {

/// Says what a line from one display means, also where its firmware words it otherwise than the file does.
class Replies {
 public:
  Replies(const Syntax& syntax, int id) : syntax_{syntax}, id_{id} {}

  /// Whether the line starts as the file says that replies do.
  bool is_framed(ByteView line) const { return line.starts_with(syntax_.reply_start); }
  /// What stands in the value's place, also in a line that lacks its start or follows a prompt.
  std::optional<ByteView> match(const Template& pattern, ByteView line) const;

  bool is_accepted(ByteView line) const { return is_any(syntax_.accepted, line); }
  /// A refusal, as a line of its own or in place of the property's value.
  std::optional<Outcome> refusal(const Property& property, ByteView line) const;
  /// The value that the line states, which may be `unknown_<code>`.
  std::optional<Value> value(const Property& property, ByteView line) const;
  /// The same, unless the code is one that the table lacks.
  std::optional<Value> known(const Property& property, ByteView line) const;

 private:
  bool is_any(const std::vector<std::string>& patterns, ByteView line) const;
  bool words_any(const std::vector<std::string>& patterns, ByteView words) const;
  std::optional<Value> understand(const Property& property, ByteView code) const;

  const Syntax& syntax_;
  int id_;
};

}  // namespace d2m::text_protocol
