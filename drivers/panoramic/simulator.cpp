#include "drivers/panoramic/framing.hpp"
#include "drivers/panoramic/panoramic.hpp"
#include "model/text.hpp"

namespace d2m::panoramic {
namespace {

class PanoramicSimulator final : public SimulatedDisplay {
 public:
  PanoramicSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    preset("set_id", number(address()));
  }

  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = parse_request(bytes);
    return is_meant(request) && request.id != everyone ? encode(three_digits(address()), request.command, "ERROR") : "";
  }

  Bytes reworded(Bytes reply) override {
    return reply.substr(1, 3) + " " + lower(reply.substr(4, 3) + " " + reply.substr(7, 5)) + " \r";
  }

 private:
  bool is_meant(const Request& request) const {
    if (request.command == "SID") return request.id == any_id;
    return request.id == three_digits(address()) || request.id == everyone;
  }

  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse_request(bytes);
    if (!is_meant(request)) return {};

    const auto data = request.mark == 'R' ? get(request) : set(request, now);
    return encode(request.id == any_id ? three_digits(address()) : Bytes{request.id}, request.command,
                  data ? "#" + *data + "#" : "ERROR");
  }

  void changed(std::string_view name, TimePoint now) override {
    if (name == "power") store("signal", is_on() ? "ok" : "off", now);
    if (name == "set_id") set_address(static_cast<int>(level_of("set_id")));
  }

  bool available(const Property* property) const {
    if (property == nullptr) return false;
    return is_on() || property->name == "power" || property->name == "signal" || property->name == "set_id";
  }

  std::optional<Bytes> get(const Request& request) const {
    const auto* property = readable_by(request.command);
    if (!available(property)) return std::nullopt;
    if (property->type == Type::level) return three_digits(level_of(property->name));
    return property->code_of(value(property->name));
  }

  std::optional<Bytes> set(const Request& request, TimePoint now) {
    const auto* property = writable_by(request.command);
    if (!available(property)) return std::nullopt;
    const bool applied = property->type == Type::level ? apply_level(*property, parse_integer(request.data), now)
                                                       : apply_code(*property, request.data, now);
    if (!applied) return std::nullopt;
    return request.command == "RST" ? "-ON" : Bytes{request.data};
  }
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<PanoramicSimulator>(table, std::move(options));
}

}  // namespace d2m::panoramic
