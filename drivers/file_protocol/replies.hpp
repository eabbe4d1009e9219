#pragma once

#include <memory>

#include "drivers/exchange.hpp"
#include "drivers/file_protocol/codes.hpp"

namespace d2m::file_protocol {

/// A shorter wording, such as the E of "E{value}", also starts many an honest value.
inline constexpr std::size_t fewest_telling_letters = 3;

/// Says what a line from one display means, also where its firmware words it otherwise than the file does.
class Replies {
 public:
  using Patterns = std::vector<std::string> Answers::*;

  /// `request` is the line that is being answered, if that is known.
  Replies(const Syntax& syntax, int id, std::optional<std::string> request = {})
      : syntax_{syntax}, id_{id}, request_{std::move(request)} {}

  Template pattern(std::string_view text) const { return syntax_.pattern(text, id_, request_); }
  /// Whether the line starts as the file says that replies do.
  bool is_framed(ByteView line) const { return line.starts_with(syntax_.reply_start); }
  /// What stands in the value's place, also in a line that lacks its start or follows a prompt.
  std::optional<ByteView> match(const Template& pattern, ByteView line) const;

  /// The row's patterns of a kind, and then the file's. A row's own `accepted` replace the file's.
  std::vector<std::string> patterns(Patterns kind, const Property& property) const;
  bool is(Patterns kind, const Property& property, ByteView line) const;
  /// "the display answered …", for people.
  std::string quoted(ByteView line) const;
  /// A refusal, as a line of its own or in place of the property's value.
  std::optional<Outcome> refusal(const Property& property, ByteView line) const;
  /// The value that the line states, which may be `unknown_<code>`.
  std::optional<Value> value(const Property& property, ByteView line) const;
  /// The same, unless the code is one that the table lacks.
  std::optional<Value> known(const Property& property, ByteView line) const;
  /// The value in the answer to a write, where the row has patterns for that.
  std::optional<Value> taken(const Property& property, ByteView line) const;
  // What stands in the value's place, even if it is no value.
  std::optional<ByteView> code_read(const Property& property, ByteView line) const;
  std::optional<ByteView> code_taken(const Property& property, ByteView line) const;
  /// The value in a line of the row's `unasked` pattern.
  std::optional<Value> announced(const Property& property, ByteView line) const;

 private:
  /// One line is judged several times on its way to a value, by copies of this object too.
  struct Judgement {
    const Property* property = nullptr;
    std::string line;
    std::optional<Outcome> refusal;
  };

  std::optional<Outcome> find_refusal(const Property& property, ByteView line) const;
  bool words_any(const std::vector<std::string>& patterns, ByteView words) const;
  std::optional<Value> understand(const Codes& codes, const Property& property, const Template& reply,
                                  ByteView code) const;
  /// The same, or `unknown_<code>` for what can only be a code.
  std::optional<Value> understand_code(const Codes& codes, const Property& property, const Template& reply,
                                       ByteView code, ByteView line) const;
  std::optional<Value> in_width(const Codes& codes, const Property& property, ByteView code, ByteView line) const;
  std::optional<ByteView> match_as_it_is(const Template& pattern, ByteView line) const;
  std::optional<ByteView> first_match(const std::vector<std::string>& patterns, ByteView line) const;
  std::optional<Value> value_by(const Property& property, const Template& reply, ByteView line) const;

  const Syntax& syntax_;
  int id_;
  std::optional<std::string> request_;
  std::shared_ptr<Judgement> last_ = std::make_shared<Judgement>();
};

}  // namespace d2m::file_protocol
