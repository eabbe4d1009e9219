#include "drivers/text_protocol/template.hpp"
#include "drivers/text_protocol/text_protocol.hpp"

namespace d2m::text_protocol {
namespace {

/// Reads the same file as the driver, so it shows that a file is consistent, not that it is right.
class TextSimulator final : public SimulatedDisplay {
 public:
  TextSimulator(const Syntax& syntax, const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)}, syntax_{syntax} {
    for (const auto& property : properties) {
      if (property.type == Type::text) preset(property.name, "SIMULATED");
    }
  }

 private:
  Bytes answer(ByteView request, TimePoint now) override {
    const auto reply = obey(syntax_.request_line(request), now);
    return reply.empty() ? reply : reply + (syntax_.reply_terminator.empty() ? "\r" : syntax_.reply_terminator);
  }

  Bytes obey(ByteView line, TimePoint now) {
    Bytes refusal;
    for (const auto& property : table()) {
      const bool asked = property.readable() && filled(property.read_code).match(line);
      const auto code = property.writable() ? filled(property.write_code).match(line) : std::nullopt;
      if (!asked && !code) continue;
      if (lacks(property)) return first_of(syntax_.unsupported.empty() ? syntax_.refused : syntax_.unsupported);
      refusal = first_of(syntax_.refused);
      if (!is_on() && !(asked ? property.polled_in_standby : property.switches_power)) continue;
      if (asked) return state_of(property);
      if (set(property, *code, now)) return syntax_.accepted.empty() ? state_of(property) : first_of(syntax_.accepted);
    }
    return refusal;
  }

  bool set(const Property& property, ByteView code, TimePoint now) {
    if (property.type == Type::level) return apply_level(property, filled(property.write_code).number_in(code), now);
    const auto wanted = known_value(property, code);
    return wanted && apply_code(property, property.code_of(*wanted), now);
  }

  Bytes state_of(const Property& property) const {
    const auto reply = filled(property.reply_code);
    if (property.type == Type::action) return reply.with_code(property.options.front().code);
    if (property.type == Type::level || property.type == Type::count) return reply.with_number(level_of(property.name));
    return reply.with_code(property.type == Type::text ? to_text(value(property.name))
                                                       : property.code_of(value(property.name)));
  }

  Template filled(std::string_view text) const { return {text, address()}; }
  Bytes first_of(const std::vector<std::string>& patterns) const {
    return patterns.empty() ? "" : filled(patterns.front()).with_code("0");
  }

  const Syntax& syntax_;
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const Syntax& syntax, const PropertyTable& table,
                                                 SimulatorOptions options) {
  return std::make_unique<TextSimulator>(syntax, table, std::move(options));
}

}  // namespace d2m::text_protocol
