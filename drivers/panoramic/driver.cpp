#include "drivers/loose_reply.hpp"
#include "drivers/panoramic/framing.hpp"
#include "drivers/panoramic/panoramic.hpp"
#include "model/text.hpp"

namespace d2m::panoramic {
namespace {

/// What follows the command in a write.
Bytes wish_for(const Change& change) {
  const auto* level = std::get_if<std::int64_t>(&change.value);
  return "W" + (level != nullptr ? three_digits(*level) : change.property->code_of(change.value)) + "0";
}

class PanoramicDriver final : public Driver {
 public:
  using Driver::Driver;

  Step read(const Property& property) override {
    return ask_for_value(property, property.read_code, "R0000", [this, &property](Value stated) {
      report(property, std::move(stated));
      return Outcome{};
    });
  }

  Step write(const std::vector<Change>& changes) override {
    const auto& change = changes.front();
    const auto& target = *change.property;
    if (target.type == Type::action) return act(change);
    return ask_for_value(target, target.write_code, wish_for(change),
                         [this, &target, wanted = change.value](Value stated) {
                           if (stated == wanted) return Outcome{};
                           report(target, stated);
                           return Outcome{Outcome::refused, "the display acknowledged " + to_text(stated) + " instead"};
                         });
  }

  std::optional<Bytes> broadcast(const Change& change) const override {
    if (!loose::suits_broadcast(*change.property)) return std::nullopt;
    return encode(everyone, change.property->write_code, wish_for(change));
  }

  bool overhear(ByteView bytes) override {
    const auto reply = *parse_reply(bytes);
    if (reply.id != own_id()) return false;
    const auto* about = find_by_read_code(table(), reply.command);
    if (about == nullptr) {
      // A late acknowledgement is all that there is to know about a value that cannot be read.
      about = find_by_write_code(table(), reply.command);
      if (about == nullptr || about->readable() || about->type == Type::action) return true;
    }
    if (auto value = reply.data ? loose::value_in(*about, *reply.data) : std::nullopt)
      report(*about, std::move(*value));
    return true;
  }

 private:
  Bytes own_id() const { return three_digits(options().address); }

  Step act(const Change& change) {
    const auto& action = *change.property;
    const auto unless_another_key = [&action, sent = action.code_of(change.value)](ByteView data) {
      const auto* acknowledged = loose::option_in(action, data);
      return acknowledged == nullptr || acknowledged->code == sent ? Match::last : Match::no;
    };
    return request(action, action.write_code, wish_for(change), unless_another_key, [&action](ByteView data) {
      return upper(trim(data)) == "ERR" ? loose::no_value(action, data) : Outcome{};
    });
  }

  Step ask_for_value(const Property& property, const Bytes& command, const Bytes& rest,
                     std::function<Outcome(Value)> stated) {
    const auto holds_value = [&property](ByteView data) {
      return loose::value_in(property, data) ? Match::last : Match::garbled;
    };
    return request(property, command, rest, holds_value, [&property, stated = std::move(stated)](ByteView data) {
      auto value = loose::value_in(property, data);
      return value ? stated(std::move(*value)) : loose::no_value(property, data);
    });
  }

  Step request(const Property& property, const Bytes& command, const Bytes& rest,
               std::function<Match(ByteView data)> match_data, std::function<Outcome(ByteView data)> acknowledged) {
    const bool about_id = property.is(Handling::to_any_id);
    const bool reset = property.is(Handling::answered_by_any_id);
    auto match = [command = upper(command), about_id, reset, id = own_id(), match_data = std::move(match_data)](
                     ByteView bytes, const Frames&) {
      const auto reply = *parse_reply(bytes);
      const bool ours = about_id || reply.id == id || (reset && reply.id == everyone);
      if (!ours || reply.command != command) return Match::no;
      return reply.data ? match_data(*reply.data) : Match::last;
    };
    return ask({encode(about_id ? Bytes{any_id} : own_id(), command, rest), match, property.type != Type::action},
               [acknowledged = std::move(acknowledged)](const Frames& frames) {
                 const auto data = parse_reply(frames.back())->data;
                 return data ? acknowledged(*data) : Outcome{Outcome::refused, "the display answered ERROR"};
               });
  }
};

}  // namespace

std::unique_ptr<Driver> make_driver(const PropertyTable& table, DriverOptions options) {
  return std::make_unique<PanoramicDriver>(table, std::move(options));
}

}  // namespace d2m::panoramic
