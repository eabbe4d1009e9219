#include "drivers/text_protocol/template.hpp"
#include "drivers/text_protocol/text_protocol.hpp"
#include "model/text.hpp"

namespace d2m::text_protocol {
namespace {

class TextDriver final : public Driver {
 public:
  TextDriver(const Syntax& syntax, const PropertyTable& properties, DriverOptions settings)
      : Driver{properties, std::move(settings)}, syntax_{syntax} {}

  Step read(const Property& property) override {
    const auto answers = [this, &property](ByteView line) { return decode(property, line).has_value(); };
    return send(filled(property.read_code).with_code({}), true, answers,
                [this, &property](ByteView line) { report(property, *decode(property, line)); });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    const auto request = filled(target.write_code);
    const auto line = target.type == Type::level ? request.with_number(std::get<std::int64_t>(value))
                                                 : request.with_code(target.code_of(value));
    const auto answers = [this, &target](ByteView reply) {
      return syntax_.accepted.empty() ? filled(target.reply_code).match(reply).has_value()
                                      : is_any(syntax_.accepted, reply);
    };
    auto step = send(line, target.type != Type::action, answers, [](ByteView) {});
    step.exchange->quiet_after = target.pause_after_write;
    return step;
  }

  /// Only a reply that names its property says anything by itself.
  bool overhear(ByteView frame) override {
    bool recognised = false;
    for (const auto& candidate : table()) {
      const auto shares_pattern = [&](const Property& other) { return other.reply_code == candidate.reply_code; };
      if (!candidate.readable() || filled(candidate.reply_code).is_bare()) continue;
      const auto value = decode(candidate, syntax_.reply_line(frame));
      if (!value || to_text(*value).starts_with("unknown_") || std::ranges::count_if(table(), shares_pattern) > 1)
        continue;
      report(candidate, *value);
      recognised = true;
    }
    return recognised;
  }

 private:
  Template filled(std::string_view text) const { return {text, options().address}; }

  bool is_any(const std::vector<std::string>& patterns, ByteView line) const {
    return std::ranges::any_of(patterns, [&](const auto& pattern) { return filled(pattern).match(line).has_value(); });
  }

  std::optional<Outcome> error_in(ByteView line) const {
    const auto message = "the display answered " + printable(line);
    if (is_any(syntax_.unsupported, line)) return Outcome{Outcome::unsupported, message};
    return is_any(syntax_.refused, line) ? std::optional{Outcome{Outcome::refused, message}} : std::nullopt;
  }

  std::optional<Value> decode(const Property& property, ByteView line) const {
    const auto pattern = filled(property.reply_code);
    const auto code = pattern.match(line);
    if (!code || *code == "?" || error_in(line) || (pattern.is_bare() && is_any(syntax_.accepted, line)))
      return std::nullopt;
    if (property.type == Type::text) return wire_text(*code);
    if (property.type == Type::level || property.type == Type::count) return pattern.number_in(*code);
    if (auto value = known_value(property, *code)) return value;
    // Where a reply is nothing but its value, any stray line would otherwise be an unknown code.
    return !pattern.is_bare() || parse_integer(*code) ? std::optional{unknown_code(*code)} : std::nullopt;
  }

  Step send(const std::string& line, bool repeatable, std::function<bool(ByteView)> answers,
            std::function<void(ByteView)> take) {
    auto match = [this, line, answers = std::move(answers)](ByteView frame, const Frames&) {
      const auto reply = syntax_.reply_line(frame);
      const bool echo = reply == line || frame == line;
      return !echo && (error_in(reply) || answers(reply)) ? Match::last : Match::no;
    };
    return ask({syntax_.request_start + line + syntax_.terminator, std::move(match), repeatable},
               [this, take = std::move(take)](const Frames& frames) {
                 const auto reply = syntax_.reply_line(frames.back());
                 if (!error_in(reply)) take(reply);
                 return error_in(reply).value_or(Outcome{});
               });
  }

  const Syntax& syntax_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Syntax& syntax, const PropertyTable& table, DriverOptions options) {
  return std::make_unique<TextDriver>(syntax, table, std::move(options));
}

}  // namespace d2m::text_protocol
