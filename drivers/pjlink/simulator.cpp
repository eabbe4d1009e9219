#include <fmt/core.h>

#include <utility>

#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/pjlink.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

/// A class 2 device. With a password it takes MD5, and with `later_firmware` SHA-256 too. It says so while it warms up,
/// and cools down for half as long.
class PjlinkSimulator final : public SimulatedDisplay {
 public:
  PjlinkSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    for (const auto& [name, text] : {std::pair{"resolution", "1920x1080"},
                                     {"input_name", "Player"},
                                     {"protocol_version", "2"},
                                     {"device_name", "Projector"},
                                     {"manufacturer", "Simulated"},
                                     {"model", "PJ-1"},
                                     {"description", "No lens"},
                                     {"serial_number", "SIM0001"},
                                     {"firmware", "1.00"},
                                     {"recommended_resolution", "1920x1200"},
                                     {"lamp_part", "L-1"},
                                     {"filter_part", "F-1"}}) {
      preset(name, text);
    }
    preset("lamp_hours", number(1200));
    preset("filter_hours", number(300));
  }

  Bytes greeting() override {
    logged_in_ = options().password.empty();
    challenge_ = hex_digest("MD5", std::to_string(++connections_));
    return logged_in_ ? "PJLINK 0\r" : "PJLINK 1 " + challenge_.substr(0, 8) + "\r";
  }

  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = parse(bytes);
    return logs_in(request) ? fmt::format("%{}=ERR3\r", request.code) : Bytes{};
  }

  Bytes reworded(Bytes bytes) override {
    const auto reply = parse(bytes);
    if (reply.code == login_code) return lower(trim(bytes)) + " \r\n";
    const bool coded = is_one_of(reply.code.substr(1), {"POWR", "INPT", "AVMT", "FREZ", "ERST", "FILT"});
    const bool in_words = reply.code == "1CLSS" && parse_integer(reply.value);
    return fmt::format("%{} = {}{}{} \r\n", lower(reply.code), in_words ? "Class " : "", reply.value,
                       coded ? " (at present)" : "");
  }

 private:
  Bytes answer_while_warming(ByteView request, TimePoint now) override { return answer(request, now); }

  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse(bytes);
    if (request.code == login_code && options().later_firmware) return "PJLINK 2 " + challenge_ + "\r";
    return logs_in(request) ? fmt::format("%{}={}\r", request.code, obey(request, now)) : "PJLINK ERRA\r";
  }

  bool logs_in(const Frame& request) {
    logged_in_ = logged_in_ || proves_password(request.digest);
    return logged_in_ && request.code != login_code;
  }

  bool proves_password(ByteView digest) const {
    const auto& password = options().password;
    if (digest.size() == 96 && options().later_firmware)
      return digest == sha256_proof(challenge_, digest.substr(0, 32), password);
    return digest == md5_proof(challenge_.substr(0, 8), password);
  }

  void changed(std::string_view name, TimePoint now) override {
    const bool both = value("mute") == Value{true} && value("screen_blank") == Value{true};
    if (name == "power") cooling_until_ = is_on() ? long_ago : now + options().warmup / 2;
    if (std::exchange(keeping_in_step_, true)) return;
    if (name == "av_mute") {
      for (const auto* part : {"mute", "screen_blank"}) store(part, value("av_mute"), now);
    } else if (name == "mute" || name == "screen_blank") {
      store("av_mute", both, now);
    }
    keeping_in_step_ = false;
  }

  Bytes obey(const Frame& request, TimePoint now) {
    const auto code = request.code.ends_with("INPT") || request.code.ends_with("INST") ? "1INPT" : request.code;
    const bool reading = request.value.starts_with('?');
    const auto* property = reading ? readable_by(code) : writable_by(code);
    if (property == nullptr || (request.code.starts_with('2') && value("protocol_version") == Value{"1"}))
      return "ERR1";

    const bool warming = is_on() && is_warming(now);
    const bool changing = warming || now < cooling_until_;
    if (code == "1POWR" && reading && changing) return warming ? "3" : "2";
    const bool needs_picture =
        property->poll != Poll::identity && code != "1POWR" && code != "1ERST" && code != "1LAMP";
    if ((changing && (needs_picture || !reading)) || (needs_picture && !is_on())) return "ERR3";
    if (reading) return request.code.ends_with("INST") ? input_list(*property) : get(*property);
    if (code == "1POWR" && request.value == property->code_of(value("power"))) return "OK";
    return apply_written(code, request.value, parse_integer(request.value), now) ? "OK" : "ERR2";
  }

  static Bytes input_list(const Property& input) {
    std::vector<std::string> codes;
    for (const auto& token : input.tokens()) codes.push_back(input.code_of(token));
    return join(codes, " ");
  }

  Bytes get(const Property& property) const {
    if (property.read_code == "1AVMT") {
      const int muted = (value("screen_blank") == Value{true} ? 1 : 0) + (value("mute") == Value{true} ? 2 : 0);
      return muted == 0 ? "30" : fmt::format("{}1", muted);
    }
    if (property.read_code == "1ERST") {
      Bytes digits;
      for (const auto part : fault_fields)
        digits += to_text(value("fault")) == part ? '2' : to_text(value("warning")) == part ? '1' : '0';
      return digits;
    }
    if (property.name == "signal") return value("signal") == Value{"ok"} ? to_text(value("resolution")) : "-";
    if (property.name == "lamp_hours") return fmt::format("{} {}", level_of("lamp_hours"), is_on() ? 1 : 0);
    return property.options.empty() ? to_text(value(property.name)) : property.code_of(value(property.name));
  }

  std::string challenge_;
  int connections_ = 0;
  bool logged_in_ = options().password.empty();
  bool keeping_in_step_ = false;
  TimePoint cooling_until_ = long_ago;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<PjlinkSimulator>(table, std::move(options));
}

}  // namespace d2m::pjlink
