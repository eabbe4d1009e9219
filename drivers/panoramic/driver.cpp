#include "drivers/panoramic/framing.hpp"
#include "drivers/panoramic/panoramic.hpp"
#include "model/text.hpp"

namespace d2m::panoramic {
namespace {

Value decode(const Property& property, ByteView data) {
  const auto level = property.type == Type::level ? parse_integer(data) : std::nullopt;
  return level ? Value{*level} : property.value_of(data);
}

class PanoramicDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    return request(property, property.read_code, "R0000", [this, &property](ByteView data) {
      report(property, decode(property, data));
      return Outcome{};
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& target = *changes.front().property;
    const auto& value = changes.front().value;
    const auto sent = target.type == Type::level ? three_digits(std::get<std::int64_t>(value)) : target.code_of(value);
    return request(target, target.write_code, "W" + sent + "0", [this, &target, sent](ByteView data) {
      if (target.type == Type::action || data == sent) return Outcome{};
      report(target, decode(target, data));
      return Outcome{Outcome::refused, "the display acknowledged " + to_text(decode(target, data)) + " instead"};
    });
  }

  bool overhear(ByteView bytes) override {
    const auto frame = parse(bytes);
    if (frame.id != own_id()) return false;
    const auto* about = find_by_read_code(table(), frame.command);
    if (about == nullptr) {
      // A late acknowledgement is all that there is to know about a value that cannot be read.
      about = find_by_write_code(table(), frame.command);
      if (about == nullptr || about->readable() || about->type == Type::action) return true;
    }
    if (frame.mark == '#') report(*about, decode(*about, frame.data));
    return true;
  }

 private:
  Bytes own_id() const { return three_digits(options().address); }

  Step request(const Property& property, const Bytes& command, const Bytes& rest,
               std::function<Outcome(ByteView data)> acknowledged) {
    const bool about_id = property.is(Handling::to_any_id);
    const bool reset = property.is(Handling::answered_by_any_id);
    auto match = [command, about_id, reset, id = own_id()](ByteView bytes, const Frames&) {
      const auto frame = parse(bytes);
      const bool ours = about_id || frame.id == id || (reset && frame.id == everyone);
      return ours && frame.command == command ? Match::last : Match::no;
    };
    return ask({encode(about_id ? Bytes{any_id} : own_id(), command, rest), match, property.type != Type::action},
               [acknowledged = std::move(acknowledged)](const Frames& frames) {
                 const auto frame = parse(frames.back());
                 if (frame.mark != '#') return Outcome{Outcome::refused, "the display answered ERROR"};
                 return acknowledged(frame.data);
               });
  }
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PanoramicDriver>(table, std::move(options));
}

}  // namespace d2m::panoramic
