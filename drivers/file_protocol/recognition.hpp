#pragma once

#include <map>

#include "drivers/file_protocol/replies.hpp"

namespace d2m::file_protocol {

/// Tells the answer to one request from echoes, notices and the answers to other requests.
class Recognition {
 public:
  /// For each row that has been asked about, whether it names itself. Finding out takes a pass over the table.
  using Verdicts = std::map<const Property*, bool>;

  /// `sent` is the request's line.
  Recognition(const Syntax& syntax, const PropertyTable& table, Verdicts& verdicts, int id, const Property& property,
              std::string sent)
      : syntax_{syntax},
        table_{table},
        verdicts_{verdicts},
        id_{id},
        property_{property},
        sent_{std::move(sent)},
        replies_{syntax, id, sent_} {}

  Exchange for_read() const;
  /// With `echo_is_known`, an echo would have been dropped, so a copy of the request that `accepted` fits is the
  /// answer.
  Exchange for_write(const Value& value, bool echo_is_known = false) const;

  const std::string& sent() const { return sent_; }
  const Replies& replies() const { return replies_; }
  std::string line_in(ByteView frame) const { return syntax_.line_of_reply(frame, id_).value_or(""); }
  bool is_copy(ByteView frame) const;
  /// Whether `accepted` says that the answer to this write can be its very bytes.
  bool is_accepted_by_copy() const;
  /// Whether its reply says which property it is about. A step may share the reply of the level that it changes.
  bool names_itself(const Property& property) const;
  /// Whether a write is answered by the property's reply.
  bool is_answered_like_a_read() const {
    return !has_write_reply() && replies_.patterns(&Answers::accepted, property_).empty();
  }
  bool has_write_reply() const { return !details_of(property_).write_replies.empty(); }

 private:
  bool has_words(const Property& property) const;
  bool is_about_another(ByteView line) const;
  bool is_said_back(const Value& value) const;
  bool acknowledges(const Value& value, ByteView line) const;
  bool replies_look_prompted() const;
  Match match(ByteView frame, const std::optional<Value>& written) const;
  Match match_behind_silent_write(ByteView line) const;
  Match match_write_reply(ByteView line, const Value& written) const;
  bool answers(ByteView line, const std::optional<Value>& written) const;
  bool would_answer_as_copy(ByteView line, const std::optional<Value>& written) const;

  const Syntax& syntax_;
  const PropertyTable& table_;
  Verdicts& verdicts_;
  int id_;
  const Property& property_;
  std::string sent_;
  Replies replies_;
};

}  // namespace d2m::file_protocol
