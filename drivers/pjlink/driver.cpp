#include <fmt/core.h>

#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/login.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

std::optional<Outcome> error_in(ByteView value) {
  const auto error = upper(value);
  if (error == "ERR1") return Outcome{Outcome::unsupported, "the device answered ERR1 (not supported)"};
  if (error == "ERR2") return Outcome{Outcome::refused, "the device answered ERR2 (no such value on this model)"};
  if (error == "ERR3") return Outcome{Outcome::refused, "the device answered ERR3 (not possible now)"};
  if (error == "ERR4") return Outcome{Outcome::refused, "the device answered ERR4 (it has a failure)"};
  return std::nullopt;
}

/// A name that is not UTF-8 is taken as Latin-1.
std::string readable_name(ByteView value) {
  if (wire_text(value).find("\uFFFD") == std::string::npos) return wire_text(value);
  Bytes converted;
  for (const unsigned char c : value)
    converted += c < 0x80 ? bytes_of({c}) : bytes_of({0xC0 | c >> 6, 0x80 | (c & 0x3F)});
  return wire_text(converted);
}

Value gravest(const Property& property, ByteView digits) {
  for (const auto& option : property.options) {
    for (std::size_t i = 0; i < fault_fields.size() && i < digits.size(); ++i) {
      if (option.code == digits[i] + std::string{fault_fields.at(i)}) return option.token;
    }
  }
  return "ok";
}

std::optional<Value> oldest_lamp(ByteView value) {
  std::optional<std::int64_t> oldest;
  const auto words = split(trim(value), ' ');
  for (std::size_t i = 0; i < words.size(); i += 2) oldest = std::max(oldest, parse_integer(words[i]));
  return oldest;
}

std::optional<Value> decode(const Property& property, ByteView value) {
  if (property.read_code == "1AVMT") return value == property.code_of(true) || value == "31";
  if (property.read_code == "1ERST") return gravest(property, value);
  if (property.is(Handling::from_resolution)) return value == "-" ? "no_signal" : "ok";
  if (property.is(Handling::blank_without_signal) && value.size() < 2) return std::nullopt;
  if (property.is(Handling::oldest_lamp)) return oldest_lamp(value);
  if (property.type == Type::text) return readable_name(value);
  if (property.type == Type::count || property.type == Type::level) return parse_integer(trim(value));
  return property.value_of(upper(value));
}

class PjlinkDriver final : public Driver {
 public:
  using Driver::Driver;

  void connected() override { login_.connected(); }
  Step greet() override { return login_.greet(); }
  Bytes seal(const Bytes& request) const override {
    return request.starts_with('%') ? login_.proof() + request : request;
  }

  Step read(const Property& about) override {
    if (about.is(Handling::about_present_input)) {
      return if_ok(read(property("input")), [this, &about] { return query(about.read_code, "?" + present_input_); });
    }
    return query(about.is(Handling::listed_by_device) ? in_own_class("INPT") : about.read_code, "?");
  }

  Step prepare() override {
    return after(query("1CLSS", "?"), [this](const Outcome&) { return query(in_own_class("INST"), "?"); });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    if (target.is(Handling::listed_by_device)) {
      // The list may have changed since the command was checked.
      if (!lists(inputs_.tokens(), to_text(value))) return Outcome{Outcome::refused, "the device has no such input"};
      const auto& code = inputs_.code_of(value);
      return request(is_digit(code.back()) ? "1INPT" : "2INPT", code, true);
    }
    const auto parameter = target.type == Type::level ? to_text(value) : target.code_of(value);
    return request(target.write_code, parameter, target.type != Type::action);
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    if (frame.code == login_code) login_.take(frame.value);
    return frame.code != login_code;
  }

 private:
  std::string in_own_class(const char* command) const { return (class_ == 2 ? "2" : "1") + std::string{command}; }

  Step query(const std::string& code, const std::string& parameter) { return request(code, parameter, true); }

  Step request(const std::string& code, const std::string& parameter, bool repeatable) {
    if (class_ == 1 && code.starts_with('2')) return Outcome{Outcome::unsupported, "this needs PJLink class 2"};
    const bool reading = parameter.starts_with('?');
    const auto match = [code, reading](ByteView bytes, const Frames&) {
      const auto frame = parse(bytes);
      const bool answer = error_in(frame.value) || reading != (upper(frame.value) == "OK");
      return frame.code.substr(1) == code.substr(1) && answer ? Match::last : Match::no;
    };
    return ask({fmt::format("%{} {}\r", code, parameter), match, repeatable},
               [this, code, reading](const Frames& frames) {
                 login_.accepted();
                 const auto value = parse(frames.back()).value;
                 if (reading && !error_in(value)) take(code, value);
                 return error_in(value).value_or(Outcome{});
               });
  }

  void take(const std::string& code, ByteView value) {
    if (code.ends_with("INST")) return take_inputs(upper(value));
    if (code.ends_with("INPT")) {
      present_input_ = input_token(value).empty() ? "" : upper(value);
      return report(property("input"), inputs_.value_of(upper(value)));
    }
    if (code == "1POWR" && (value == "2" || value == "3"))
      return report(property("power"), value == "3", Reading::changing);
    if (code == "1CLSS") class_ = value == "1" ? 1 : 2;
    for (const auto& candidate : table()) {
      if (candidate.read_code != code) continue;
      const auto decoded = decode(candidate, value);
      report(candidate, decoded.value_or(false), decoded ? Reading::stated : Reading::unknown);
    }
  }

  /// Keeps the table's tokens, since a profile may have named the codes.
  void take_inputs(const std::string& codes) {
    const auto& input = property("input");
    std::vector<Option> listed;
    for (const auto code : split(codes, ' ')) {
      if (input_token(code).empty()) continue;
      listed.push_back({input.knows_code(code) ? to_text(input.value_of(code)) : input_token(code), std::string{code}});
    }
    if (listed.empty()) return;
    inputs_.options = std::move(listed);
    reshape(input, inputs_);
  }

  Login login_{options(), [this](Rejection rejection) { reject(std::move(rejection)); }};
  Property inputs_ = property("input");
  std::string present_input_;
  int class_ = 0;  ///< until the device has said
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PjlinkDriver>(table, std::move(options));
}

}  // namespace d2m::pjlink
