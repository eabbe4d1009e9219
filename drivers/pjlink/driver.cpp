#include <fmt/core.h>

#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/login.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "drivers/pjlink/values.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

/// Some devices refuse a login in place of the command's value.
bool is_about_login(const Frame& frame) { return frame.code == login_code || upper(frame.value) == "ERRA"; }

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
    return about.is(Handling::listed_by_device) ? query_inputs("INPT") : query(about.read_code, "?");
  }

  Step prepare() override {
    inputs_in_class_1_ = false;
    return after(query("1CLSS", "?"), [this](const Outcome&) { return query_inputs("INST"); });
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
    if (is_about_login(frame)) login_.take(frame.value);
    return !is_about_login(frame);
  }

 private:
  /// Some devices claim class 2 and know these commands only in class 1.
  Step query_inputs(const std::string& command) {
    if (class_ != 2 || inputs_in_class_1_) return query("1" + command, "?");
    return after(query("2" + command, "?"), [this, command](const Outcome& first) -> Step {
      if (first.status != Outcome::unsupported) return first;
      return after(query("1" + command, "?"), [this](const Outcome& second) {
        inputs_in_class_1_ = second.status == Outcome::ok;
        return second;
      });
    });
  }

  Step query(const std::string& code, const std::string& parameter) { return request(code, parameter, true); }

  Step request(const std::string& code, const std::string& parameter, bool repeatable) {
    if (class_ == 1 && code.starts_with('2')) return Outcome{Outcome::unsupported, "this needs PJLink class 2"};
    const bool reading = parameter.starts_with('?');
    const auto* row = find_by_read_code(table(), code);
    const bool free_text = row != nullptr && row->type == Type::text;
    const auto match = [code, reading, free_text](ByteView bytes, const Frames&) {
      const auto frame = parse(bytes);
      const bool acknowledges = free_text ? upper(frame.value) == "OK" : says_ok(frame.value);
      const bool answer = error_in(frame.value) || (reading != acknowledges && frame.value != "?");
      return frame.code.substr(1) == code.substr(1) && answer && !is_about_login(frame) ? Match::last : Match::no;
    };
    Exchange exchange{fmt::format("%{} {}\r", code, parameter), match, repeatable};
    // An OK names neither the value nor, if the command is shared, the property.
    exchange.anonymous = !reading;
    return ask(std::move(exchange), [this, code, reading](const Frames& frames) {
      login_.accepted();
      const auto value = parse(frames.back()).value;
      if (auto error = error_in(value)) return *error;
      if (reading && code == property("power").read_code) return take_power(value);
      if (reading) take(code, value);
      return Outcome{};
    });
  }

  Outcome take_power(ByteView value) {
    const auto& power = property("power");
    const auto code = code_in(value);
    if (is_one_of(code, {"2", "3"})) {
      report(power, code == "3", Reading::changing);
    } else if (power.knows_code(code) || is_one_of(code, {"ON", "OFF"})) {
      report(power, power.knows_code(code) ? power.value_of(code) : Value{code == "ON"});
    } else {
      return {Outcome::not_now, "the device gave its power as " + wire_text(value) + ", which is neither on nor off"};
    }
    return {};
  }

  void take(const std::string& code, ByteView value) {
    if (code.ends_with("INST")) return take_inputs(upper(value));
    if (code.ends_with("INPT")) {
      const auto input = code_in(value);
      present_input_ = input_token(input).empty() ? "" : input;
      return report(property("input"), inputs_.value_of(input), input.empty() ? Reading::unknown : Reading::stated);
    }
    if (code == "1CLSS") class_ = class_in(value);
    for (const auto& candidate : table()) {
      if (candidate.read_code != code) continue;
      const auto decoded = decode(candidate, value);
      report(candidate, decoded.value_or(false), decoded ? Reading::stated : Reading::unknown);
    }
  }

  /// Keeps the table's tokens, since a profile may have named the codes.
  void take_inputs(std::string codes) {
    std::ranges::replace(codes, ',', ' ');
    const auto& input = property("input");
    std::vector<Option> listed;
    for (const auto& code : words_in(codes)) {
      if (input_token(code).empty()) continue;
      listed.push_back({input.knows_code(code) ? to_text(input.value_of(code)) : input_token(code), code});
    }
    if (listed.empty()) return;
    inputs_.options = std::move(listed);
    reshape(input, inputs_);
  }

  Login login_{options(), [this](Rejection rejection) { reject(std::move(rejection)); }};
  Property inputs_ = property("input");
  std::string present_input_;
  int class_ = 0;  ///< until the device has said
  bool inputs_in_class_1_ = false;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PjlinkDriver>(table, std::move(options));
}

}  // namespace d2m::pjlink
