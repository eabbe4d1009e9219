#include "drivers/popai/framing.hpp"
#include "drivers/popai/popai.hpp"

namespace d2m::popai {
namespace {

/// The document defines no diagnostics, so this one is the simulator's own.
constexpr ByteView diagnostic_id = "\x0F\x01";
constexpr int diagnostic_value = 42;

class PopaiSimulator final : public SimulatedDisplay {
 public:
  PopaiSimulator(const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)} {
    for (const auto* name : {"tile_columns", "tile_rows", "tile_column", "tile_row"}) preset(name, number(1));
    preset("diagnostic_count", number(1));
    preset("diagnostic_0f01", number(diagnostic_value));
  }

  Bytes answer_junk() override { return nak(Nak::invalid_data, {}); }

  /// A ping works in every mode.
  Bytes refuse_for_now(ByteView bytes) override {
    const auto request = parse(bytes);
    if (!is_meant(request) || request.id == ping) return {};
    return nak(Nak::wrong_mode, request.id == query ? Bytes{request.data} : Bytes{request.id}.append(request.data));
  }

  /// An answer is a notification with a wider value, and an acknowledgement has none.
  Bytes reworded(Bytes reply) override {
    Bytes frames;
    Framer framer{scan};
    framer.append(reply);
    while (const auto bytes = framer.next()) {
      const auto frame = parse(*bytes);
      if (frame.id == query) {
        frames += encode({frame.address, Kind::notification, query, Bytes{frame.data}.insert(2, 1, '\0')});
      } else {
        frames += frame.kind == Kind::ack ? ack(frame.id, {}) : *bytes;
      }
    }
    return frames;
  }

 private:
  bool is_meant(const Frame& request) const {
    return request.kind == Kind::command && (request.address == address() || request.address == everyone);
  }

  bool has_diagnostic() const { return !options().lacks.contains("diagnostic_0f01"); }

  Bytes answer(ByteView bytes, TimePoint now) override {
    const auto request = parse(bytes);
    if (!is_meant(request)) return {};
    if (request.id == ping) return ack(ping, {});
    if (request.id == query) return get(request.data);
    if (request.id == bulk_query) return get_group(request.data);
    return set(request, now);
  }

  Bytes notify(const Property& property) override {
    if (value("auto_notification") != Value{true}) return {};
    return encode({address(), Kind::notification, from_hex(property.read_code), data_of(property)});
  }

  Bytes ack(ByteView id, ByteView data) const { return encode({address(), Kind::ack, id, data}); }

  Bytes nak(Nak error, ByteView data) const {
    return encode({address(), Kind::nak, bytes_of({static_cast<int>(error)}), data});
  }

  Bytes data_of(const Property& property) const {
    if (property.type == Type::level) return bytes_of({level_of(property.name)});
    return from_hex(property.code_of(value(property.name)));
  }

  Bytes get(ByteView id) const {
    if (id.size() != 2) return nak(Nak::invalid_data, {});
    if (id == diagnostic_id && has_diagnostic()) return ack(query, Bytes{id} + bytes_of({diagnostic_value}));
    const auto* property = readable_by(to_hex(id, ""));
    return property != nullptr ? ack(query, Bytes{id} + data_of(*property)) : nak(Nak::unknown_property, id);
  }

  Bytes get_group(ByteView data) const {
    if (options().lacks.contains("bulk_query")) return nak(Nak::unknown_property, bulk_query);
    if (data.size() != 1) return nak(Nak::invalid_data, {});
    const Group group{byte_at(data, 0)};
    if (group > Group::other && group != Group::diagnostic)
      return nak(Nak::out_of_range, Bytes{bulk_query}.append(data));
    Bytes frames;
    for (const auto& property : table()) {
      if (!property.readable() || !property.writable() || !will_state(property)) continue;
      if (group == Group::all || group == group_of(property.name)) frames += get(from_hex(property.read_code));
    }
    if (has_diagnostic() && (group == Group::all || group == Group::diagnostic)) frames += get(diagnostic_id);
    return frames;
  }

  Bytes set(const Frame& request, TimePoint now) {
    const auto* property = writable_by(to_hex(request.id, ""));
    if (property == nullptr) return nak(Nak::unknown_property, request.id);
    if (request.data.size() != (property->type == Type::action ? 0 : 1)) return nak(Nak::invalid_data, {});

    const auto subject = Bytes{request.id}.append(request.data);
    if (!is_on() && group_of(property->name) != Group::other) return nak(Nak::wrong_mode, subject);
    const auto level = big_endian(request.data);
    const bool applied = property->type == Type::level
                             ? inside_wall(*property, level) && apply_level(*property, level, now)
                             : apply_code(*property, to_hex(request.data), now);
    return applied ? ack(request.id, request.data) : nak(Nak::out_of_range, subject);
  }

  bool inside_wall(const Property& property, std::int64_t place) const {
    return (property.name != "tile_column" && property.name != "tile_row") || place <= level_of(property.name + "s");
  }
};

}  // namespace

std::unique_ptr<SimulatedDisplay> make_simulator(const PropertyTable& table, SimulatorOptions options) {
  return std::make_unique<PopaiSimulator>(table, std::move(options));
}

}  // namespace d2m::popai
