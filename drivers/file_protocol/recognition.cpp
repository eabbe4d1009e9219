#include "drivers/file_protocol/recognition.hpp"

#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

/// How long a refusal may take to follow what then turns out to have been an echo.
constexpr Duration wait_after_copy = 500ms;

}  // namespace

Exchange Recognition::for_read() const {
  return {.request = syntax_.request_frame(sent_, id_),
          .match = [self = *this](ByteView frame, const Frames&) { return self.match(frame, std::nullopt); },
          .copy_may_be_answer = replies_look_prompted(),
          .anonymous = !names_itself(property_)};
}

Exchange Recognition::for_write(const Value& value, bool echo_is_known) const {
  const bool named = has_write_reply() ? replies_.pattern(details_of(property_).write_replies.front()).letters() > 0
                                       : is_answered_like_a_read() && (names_itself(property_) || is_said_back(value));
  Exchange exchange{.request = syntax_.request_frame(sent_, id_),
                    .match =
                        [self = *this, value, echo_is_known](ByteView frame, const Frames&) {
                          const auto verdict = self.match(frame, value);
                          if (verdict != Match::part || !self.is_copy(frame) || !self.is_accepted_by_copy())
                            return verdict;
                          return echo_is_known ? Match::last : Match::no;
                        },
                    .repeatable = property_.type != Type::action && !details_of(property_).toggles,
                    .quiet_after = property_.pause_after_write,
                    .anonymous = !named,
                    .patience = details_of(property_).timeout};
  const bool copy_answers = would_answer_as_copy(syntax_.as_reply(trim(exchange.request)), value);
  exchange.copy_may_be_answer = copy_answers || replies_look_prompted();
  if (replies_.patterns(&Answers::wait, property_).empty()) exchange.ends_when_quiet = wait_after_copy;
  // Answers come in order, so one about power shows that no error is on its way.
  if (syntax_.silent_writes)
    exchange.request += syntax_.request_frame(replies_.pattern(table_.front().read_code).with_code({}), id_);
  return exchange;
}

Match Recognition::match(ByteView frame, const std::optional<Value>& written) const {
  const auto line = syntax_.line_of_reply(frame, id_);
  if (!line) return Match::no;
  if (is_copy(frame)) return would_answer_as_copy(*line, written) ? Match::part : Match::no;
  const auto mark = replies_look_prompted() ? ByteView::npos : frame.find('>');
  if (mark != ByteView::npos && mark + 1 < frame.size() && is_copy(frame.substr(mark + 1))) return Match::no;
  const auto is_notice = [&](const Property& row) {
    const auto& notice = details_of(row).unasked;
    return !notice.empty() && replies_.match(replies_.pattern(notice), *line);
  };
  if (std::ranges::any_of(table_, is_notice)) return Match::no;
  if (replies_.is(&Answers::wait, property_, *line)) return Match::part;
  if (replies_.is(&Answers::resend, property_, *line)) return Match::garbled;
  if (written && syntax_.silent_writes) return match_behind_silent_write(*line);
  if (replies_.refusal(property_, *line)) return Match::last;
  if (written && has_write_reply()) return match_write_reply(*line, *written);
  if (answers(*line, written)) return Match::last;
  const bool spoilt =
      !written && syntax_.value_width > 0 && names_itself(property_) && replies_.code_read(property_, *line);
  return spoilt ? Match::garbled : Match::no;
}

Match Recognition::match_write_reply(ByteView line, const Value& written) const {
  if (!replies_.code_taken(property_, line)) return Match::no;
  const auto stated = replies_.taken(property_, line);
  if (property_.type != Type::action) return stated ? Match::last : Match::garbled;
  const bool other_key = stated && !is_unknown_code(*stated) && !to_text(*stated).empty() && *stated != written;
  return other_key ? Match::no : Match::last;
}

Match Recognition::match_behind_silent_write(ByteView line) const {
  if (replies_.refusal(property_, line)) return Match::part;
  return replies_.value(table_.front(), line) ? Match::last : Match::no;
}

bool Recognition::answers(ByteView line, const std::optional<Value>& written) const {
  return written ? acknowledges(*written, line) : replies_.value(property_, line) && !is_about_another(line);
}

bool Recognition::would_answer_as_copy(ByteView line, const std::optional<Value>& written) const {
  if (!written || syntax_.is_binary() || syntax_.silent_writes) return false;
  // Where any line would do, a copy proves nothing.
  const bool telling = !is_answered_like_a_read() || has_words(property_) || !property_.own_writes.empty();
  return telling && replies_.is_framed(line) && acknowledges(*written, line);
}

bool Recognition::is_accepted_by_copy() const {
  return syntax_.format > 1 && !syntax_.is_binary() && syntax_.request_prefix.empty() &&
         syntax_.reply_prefix == syntax_.request_start && replies_.is(&Answers::accepted, property_, sent_);
}

bool Recognition::is_copy(ByteView frame) const {
  if (sent_.empty() || syntax_.is_binary()) return false;
  // Behind a prefix that requests lack, the same words are an answer.
  const bool told_apart = syntax_.reply_prefix != syntax_.request_start || !syntax_.request_prefix.empty();
  if (trim(frame) == trim(syntax_.request_frame(sent_, id_))) return true;
  return (syntax_.reply_prefix.empty() || !told_apart) && trim(syntax_.reply_line(frame)) == trim(sent_);
}

bool Recognition::has_words(const Property& property) const {
  const auto reply = replies_.pattern(property.reply_code);
  return syntax_.is_binary() ? !reply.start().empty() : reply.wording(syntax_.reply_start).letters() > 0;
}

bool Recognition::names_itself(const Property& property) const {
  if (const auto known = verdicts_.find(&property); known != verdicts_.end()) return known->second;
  const auto start = replies_.pattern(property.reply_code).start();
  const auto could_be_mistaken = [&](const Property& other) {
    if (&other == &property || (!other.readable() && property.readable())) return false;
    if (syntax_.format == 1) return other.reply_code == property.reply_code;
    if (property.readable() && other.read_code == property.read_code) return false;
    const auto others = replies_.pattern(other.reply_code).start();
    return others.starts_with(start) || (!others.empty() && start.starts_with(others));
  };
  return verdicts_[&property] = has_words(property) && std::ranges::none_of(table_, could_be_mistaken);
}

bool Recognition::is_about_another(ByteView line) const {
  const auto is_named_by = [&](const Property& row) {
    const auto reply = replies_.pattern(row.reply_code);
    return !reply.is_bare() && replies_.match(reply, line);
  };
  return !is_named_by(property_) && std::ranges::any_of(table_, [&](const Property& other) {
    return other.readable() && is_named_by(other) && replies_.known(other, line) && names_itself(other);
  });
}

/// Whether the words of the request are all that its answer can be known by.
bool Recognition::is_said_back(const Value& value) const {
  return replies_.pattern(property_.reply_code).is_bare() && own_write(property_, to_text(value)) != nullptr;
}

bool Recognition::acknowledges(const Value& value, ByteView line) const {
  if (has_write_reply()) return replies_.taken(property_, line) == value;
  if (!is_answered_like_a_read()) return replies_.is(&Answers::accepted, property_, line);
  if (is_said_back(value)) return fold(line) == fold(sent_);
  const auto reply = replies_.pattern(property_.reply_code);
  const auto code = replies_.match(reply, line);
  if (!code || *code == "?" || is_about_another(line)) return false;
  const auto pressed = property_.type == Type::action && names_itself(property_)
                           ? Codes{syntax_, property_, reply, property_.options}.value_of(*code)
                           : std::nullopt;
  return !pressed || *pressed == value;
}

/// Whether the file's own replies have a character in them that ends a prompt.
bool Recognition::replies_look_prompted() const {
  const auto marked = [](const std::string& pattern) {
    return lists(pattern, '>') || pattern.find("$ ") != std::string::npos || pattern.find("# ") != std::string::npos;
  };
  return marked(property_.reply_code) || std::ranges::any_of(syntax_.accepted, marked) ||
         std::ranges::any_of(syntax_.refused, marked) || std::ranges::any_of(syntax_.not_now, marked) ||
         std::ranges::any_of(syntax_.unsupported, marked);
}

}  // namespace d2m::file_protocol
