#include "drivers/text_protocol/replies.hpp"
#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

/// How long a refusal may take to follow what then turns out to have been an echo.
constexpr Duration wait_after_copy = 500ms;

using LineTest = std::function<bool(ByteView line)>;

class TextDriver final : public Driver {
 public:
  TextDriver(const Syntax& syntax, const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, syntax_{syntax} {}

  Step read(const Property& property) override {
    const auto answers = [this, &property](ByteView line) {
      return replies_.value(property, line) && !is_about_another(property, line);
    };
    auto request = exchange(property, filled(property.read_code).with_code({}), answers, false);
    request.anonymous = !names_itself(property);
    return ask(std::move(request), [this, &property](const Frames& frames) -> Outcome {
      const auto line = syntax_.reply_line(frames.back());
      if (auto refusal = replies_.refusal(property, line)) return *refusal;
      auto value = *replies_.value(property, line);
      if (property.switches_power && !std::holds_alternative<bool>(value))
        return {Outcome::not_now, "the display answered " + wire_text(line) + ", which is neither on nor off"};
      report(property, std::move(value));
      return {};
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    last_write_ = write_line(target, value, options().address);
    const auto answers = [this, &target, value](ByteView line) { return acknowledges(target, value, line); };
    auto request = exchange(target, last_write_, answers, true);
    request.repeatable = target.type != Type::action;
    request.quiet_after = target.pause_after_write;
    request.anonymous = !syntax_.accepted.empty() || !(names_itself(target) || is_said_back(target, value));
    return ask(std::move(request), [this, &target, value, sent = last_write_](const Frames& frames) -> Step {
      const auto line = syntax_.reply_line(frames.back());
      if (auto refusal = replies_.refusal(target, line)) return *refusal;
      // It may have been an echo, so it is not relied on where the display can be asked.
      if (is_copy(frames.back(), sent) && target.readable()) return Outcome::timeout;
      const auto stated =
          syntax_.accepted.empty() && names_itself(target) ? replies_.known(target, line) : std::nullopt;
      if (!stated || *stated == value || target.type == Type::action || target.type == Type::text) return Outcome::ok;
      return contradicted(target, *stated);
    });
  }

  /// Only a whole reply that names its property says anything by itself.
  bool overhear(ByteView frame) override {
    const auto line = syntax_.reply_line(frame);
    if (!replies_.is_framed(line) || is_copy(frame, last_write_)) return false;
    bool recognised = false;
    for (const auto& candidate : table()) {
      const auto shares_pattern = [&](const Property& other) { return other.reply_code == candidate.reply_code; };
      if (!candidate.readable() || filled(candidate.reply_code).is_bare()) continue;
      const auto value = replies_.known(candidate, line);
      if (!value || std::ranges::count_if(table(), shares_pattern) > 1) continue;
      report(candidate, *value);
      recognised = true;
    }
    return recognised;
  }

 private:
  Template filled(std::string_view text) const { return {text, options().address}; }
  Bytes framed(const std::string& line) const { return syntax_.request_start + line + syntax_.terminator; }

  bool has_words(const Property& property) const {
    return filled(property.reply_code).wording(syntax_.reply_start).letters() > 0;
  }

  /// Whether its reply says which property it is about. A step may share the reply of the level that it changes.
  bool names_itself(const Property& property) const {
    return has_words(property) && std::ranges::none_of(table(), [&](const Property& other) {
             return &other != &property && other.reply_code == property.reply_code &&
                    (other.readable() || !property.readable());
           });
  }

  bool is_about_another(const Property& property, ByteView line) const {
    return filled(property.reply_code).is_bare() && std::ranges::any_of(table(), [&](const Property& other) {
             return other.readable() && names_itself(other) && replies_.known(other, line);
           });
  }

  /// Whether the words of the request are all that its answer can be known by.
  bool is_said_back(const Property& target, const Value& value) const {
    return filled(target.reply_code).is_bare() && own_write(target, to_text(value)) != nullptr;
  }

  bool acknowledges(const Property& target, const Value& value, ByteView line) const {
    if (!syntax_.accepted.empty()) return replies_.is_accepted(line);
    if (is_said_back(target, value)) return fold(line) == fold(write_line(target, value, options().address));
    const auto code = replies_.match(filled(target.reply_code), line);
    if (!code || *code == "?" || is_about_another(target, line)) return false;
    const auto pressed =
        target.type == Type::action && names_itself(target) ? known_value(target, *code) : std::nullopt;
    return !pressed || *pressed == value;
  }

  /// An answer with another value is a late one, or the display's way of declining.
  Step contradicted(const Property& target, const Value& stated) {
    const Outcome declined{Outcome::refused, "the display acknowledged " + to_text(stated) + " instead"};
    if (!target.readable()) {
      report(target, stated);
      return declined;
    }
    // Some take a moment to switch, so the read-back decides if there can be one.
    return after(read(target),
                 [declined](const Outcome& asked) { return asked.status == Outcome::ok ? asked : declined; });
  }

  bool is_copy(ByteView frame, const std::string& sent) const {
    return !sent.empty() && (trim(frame) == trim(framed(sent)) || trim(syntax_.reply_line(frame)) == trim(sent));
  }

  /// Whether the file's own replies have a character in them that ends a prompt.
  bool replies_look_prompted(const Property& property) const {
    const auto marked = [](const std::string& pattern) {
      return lists(pattern, '>') || pattern.find("$ ") != std::string::npos || pattern.find("# ") != std::string::npos;
    };
    return marked(property.reply_code) || std::ranges::any_of(syntax_.accepted, marked) ||
           std::ranges::any_of(syntax_.refused, marked) || std::ranges::any_of(syntax_.not_now, marked) ||
           std::ranges::any_of(syntax_.unsupported, marked);
  }

  Exchange exchange(const Property& property, const std::string& sent, const LineTest& answers, bool writing) const {
    const auto copy = syntax_.as_reply(trim(framed(sent)));
    // Where any line would do, a copy proves nothing.
    const bool telling = writing && (!syntax_.accepted.empty() || has_words(property) || !property.own_writes.empty());
    const auto would_answer = [=, this](ByteView line) { return telling && replies_.is_framed(line) && answers(line); };
    const bool prompt_is_syntax = replies_look_prompted(property);
    auto match = [=, this, &property](ByteView frame, const Frames&) {
      const auto line = syntax_.reply_line(frame);
      if (is_copy(frame, sent)) return would_answer(line) ? Match::part : Match::no;
      const auto mark = prompt_is_syntax ? ByteView::npos : frame.find('>');
      if (mark != ByteView::npos && mark + 1 < frame.size() && is_copy(frame.substr(mark + 1), sent)) return Match::no;
      return replies_.refusal(property, line) || answers(line) ? Match::last : Match::no;
    };
    return {.request = framed(sent),
            .match = std::move(match),
            .ends_when_quiet = telling ? wait_after_copy : Duration{},
            .copy_may_be_answer = would_answer(copy) || prompt_is_syntax};
  }

  const Syntax& syntax_;
  Replies replies_{syntax_, options().address};
  std::string last_write_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Syntax& syntax, const PropertyTable& table, DriverOptions options) {
  return std::make_unique<TextDriver>(syntax, table, std::move(options));
}

}  // namespace d2m::text_protocol
