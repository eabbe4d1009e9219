#include "bridge/bacnet/access.hpp"

namespace d2m::bacnet {
namespace {

/// The property and any index, under this context number and the next.
Writer& write_reference(Writer& writer, unsigned context, const Reference& reference) {
  writer.property(context, reference.property);
  return reference.index ? writer.whole(context + 1, *reference.index) : writer;
}

void write_result(const Properties& properties, const Reference& reference, Writer& writer, std::size_t room) {
  const auto start = write_reference(writer, 2, reference).bytes.size();
  if (const auto refusal = properties.read(reference, writer.open(4), room)) {
    writer.bytes.resize(start);
    writer.open(5).refusal(*refusal).close(5);
  } else {
    writer.close(4);
  }
}

std::optional<Refusal> carry_out(const Write& write, const Properties& properties, Objects& objects, bool may_write) {
  if (const auto refusal = properties.check(write.to)) return refusal;
  const auto object = objects.directory().find(write.to.object);
  if (!may_write || !object || !object->is_output || write.to.property != PropertyId::present_value)
    return write_access_denied;
  return objects.write(*object, write.value, write.priority);
}

}  // namespace

Outcome outcome_of(std::optional<Refusal> refusal) {
  return refusal ? Outcome{refusal, Writer{}.refusal(*refusal).bytes} : Outcome{};
}

Outcome read_property(const Properties& properties, ByteView data, std::size_t room) {
  auto reference = decode_read(data);
  reference.object = properties.resolved(reference.object);
  Writer writer;
  write_reference(writer.object(0, reference.object), 1, reference).open(3);
  if (const auto refusal = properties.read(reference, writer, room)) return outcome_of(refusal);
  return {.data = std::move(writer.close(3).bytes)};
}

Outcome read_multiple(const Properties& properties, ByteView data, std::size_t room) {
  Writer writer;
  for (auto& list : decode_read_multiple(data)) {
    const auto object = properties.resolved(list.object);
    writer.object(0, object).open(1);
    for (auto& reference : list.references) {
      if (writer.bytes.size() > room) break;
      reference.object = object;
      if (const auto several = properties.expand(reference)) {
        for (const auto property : *several) write_result(properties, {object, property}, writer, room);
      } else {
        write_result(properties, reference, writer, room);
      }
    }
    writer.close(1);
  }
  return {.data = std::move(writer.bytes)};
}

Outcome write_property(const Properties& properties, Objects& objects, ByteView data, bool may_write) {
  return outcome_of(carry_out(decode_write(data), properties, objects, may_write));
}

Outcome write_multiple(const Properties& properties, Objects& objects, ByteView data, bool may_write) {
  for (const auto& write : decode_write_multiple(data)) {
    const auto refusal = carry_out(write, properties, objects, may_write);
    if (!refusal) continue;
    Writer writer;
    writer.open(0).refusal(*refusal).close(0).open(1).object(0, write.to.object);
    return {refusal, write_reference(writer, 1, write.to).close(1).bytes};
  }
  return {};
}

}  // namespace d2m::bacnet
