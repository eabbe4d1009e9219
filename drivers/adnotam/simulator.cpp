#include <algorithm>

#include "drivers/adnotam/adnotam.hpp"
#include "drivers/adnotam/framing.hpp"
#include "model/text.hpp"

namespace d2m::adnotam {
namespace {

Bytes error(ByteView code) { return encode({'!', "ERR", ':', code}); }
Bytes not_available() { return error("002"); }
Bytes not_implemented() { return error("003"); }
Bytes out_of_range() { return error("004"); }

/// With `later_firmware` it takes absolute levels, and announces what the remote changes.
class AdnotamSimulator final : public SimulatedDisplay {
 public:
  AdnotamSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("echo", true);
  }

  Bytes refuse_for_now(ByteView /*request*/) override { return value("echo") == Value{true} ? not_available() : ""; }

  Bytes reworded(Bytes reply) override {
    if (reply[0] == '!') return "ERR: " + reply.substr(5);
    auto code = reply.substr(5, 3);
    std::erase(code, '*');
    return lower(reply.substr(0, 5) + " " + code) + " OK\r";
  }

 private:
  Bytes answer(ByteView bytes, TimePoint now) override {
    if (too_soon(now)) {
      count_timing_violation();
      return {};
    }
    const auto request = parse_request(bytes);
    const bool was_on = is_on();
    const bool acknowledging = value("echo") == Value{true};
    const auto reply = obey(request, now);
    const bool silent = !acknowledging && value("echo") != Value{true};

    next_allowed_ = now + (!was_on && is_on() ? 10s : burst_ == 20 ? 5s : silent ? 2s : Duration{500ms});
    return silent ? Bytes{} : reply;
  }

  Bytes notify(const Property& property) override {
    return options().later_firmware && value("echo") == Value{true} ? state_of(property) : Bytes{};
  }

  /// The figures are the document's, and deliberately not taken from the pacing that the bridge follows.
  bool too_soon(TimePoint now) {
    if (now < next_allowed_) return true;
    burst_ = now - last_command_ >= 5s ? 1 : burst_ + 1;
    last_command_ = now;
    return false;
  }

  Bytes state_of(const Property& property) const {
    const auto code = property.type == Type::level ? encode_level(property, level_of(property.name))
                                                   : property.code_of(value(property.name));
    return encode({'%', property.write_code, ':', code});
  }

  Bytes obey(const Frame& request, TimePoint now) {
    if (!is_on() && request.identifier != "PWR" && request.identifier != "ECO") return not_available();
    if (request.separator == '?') {
      const auto* property = readable_by(request.identifier);
      return property != nullptr ? state_of(*property) : not_implemented();
    }
    const auto* key = writable_by("CRS");
    const bool pressed =
        key != nullptr && apply_code(*key, Bytes{request.identifier} + ":" + Bytes{request.value}, now);
    if (pressed && request.identifier != "OSD") return encode({'%', request.identifier, ':', request.value});

    bool known = false;
    for (const auto& property : table()) {
      if (property.write_code != request.identifier || lacks(property)) continue;
      if (property.type != Type::action && set(property, request.value, now)) return state_of(property);
      known = true;
    }
    return known && request.identifier != "SRC" ? out_of_range() : not_implemented();
  }

  bool set(const Property& property, ByteView code, TimePoint now) {
    if (property.type == Type::on_off && code == "TOG") {
      store(property.name, value(property.name) != Value{true}, now);
      return true;
    }
    if (property.type != Type::level) return apply_code(property, code, now);
    const int step = code == step_code(property, true) ? 1 : code == step_code(property, false) ? -1 : 0;
    if (step == 0) return options().later_firmware && apply_level(property, decode_level(property, code), now);
    return apply_level(property, std::clamp(level_of(property.name) + step, property.min, property.max), now);
  }

  TimePoint last_command_ = long_ago;
  TimePoint next_allowed_ = long_ago;
  int burst_ = 0;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<AdnotamSimulator>(table, std::move(options));
}

}  // namespace d2m::adnotam
