#include "bridge/bacnet/requests.hpp"

#include <bit>

namespace d2m::bacnet {
namespace {

using Tag = Reader::Tag;

/// A property and perhaps an index, under this context number and the next.
Reference take_reference(Reader& reader, ObjectId object, unsigned context) {
  return {object, PropertyId{reader.whole(context)}, reader.optional_whole(context + 1)};
}

Written written_in(ByteView enclosed) {
  Reader reader{enclosed};
  if (reader.at_end()) return {};
  const auto tag = reader.take();
  if (tag.kind != Tag::application || !reader.at_end()) return {};
  const auto type = static_cast<Datatype>(tag.number);
  if (type == Datatype::whole || type == Datatype::enumerated)
    return {type, static_cast<double>(Reader::whole_in(tag.content))};
  if (type != Datatype::null && type != Datatype::real) return {};
  if (tag.content.size() != (type == Datatype::real ? 4U : 0U)) throw Malformed{invalid_tag};
  return {type, type == Datatype::real ? std::bit_cast<float>(Reader::whole_in(tag.content)) : 0};
}

Write take_write(Reader& reader, ObjectId object, unsigned context) {
  const Write write{take_reference(reader, object, context), written_in(reader.enclosed(context + 2)),
                    reader.optional_whole(context + 3).value_or(lowest_priority)};
  if (write.priority < 1 || write.priority > lowest_priority) throw Malformed{parameter_out_of_range};
  return write;
}

DeviceRange take_range(Reader& reader) {
  const auto low = reader.optional_whole(0);
  return low ? DeviceRange{*low, reader.whole(1)} : DeviceRange{};
}

}  // namespace

Reference decode_read(ByteView data) {
  Reader reader{data};
  const auto reference = take_reference(reader, reader.object(0), 1);
  reader.expect_end();
  return reference;
}

std::vector<ReadList> decode_read_multiple(ByteView data) {
  Reader reader{data};
  std::vector<ReadList> all;
  do {
    auto& list = all.emplace_back(ReadList{reader.object(0)});
    reader.open(1);
    do {
      list.references.push_back(take_reference(reader, list.object, 0));
    } while (!reader.closes(1));
  } while (!reader.at_end());
  return all;
}

Write decode_write(ByteView data) {
  Reader reader{data};
  const auto write = take_write(reader, reader.object(0), 1);
  reader.expect_end();
  return write;
}

std::vector<Write> decode_write_multiple(ByteView data) {
  Reader reader{data};
  std::vector<Write> writes;
  do {
    const auto object = reader.object(0);
    reader.open(1);
    do {
      writes.push_back(take_write(reader, object, 0));
    } while (!reader.closes(1));
  } while (!reader.at_end());
  return writes;
}

Subscribe decode_subscribe(ByteView data) {
  Reader reader{data};
  Subscribe request{reader.whole(0), reader.object(1)};
  const auto confirmed = reader.optional_whole(2);
  const auto seconds = reader.optional_whole(3);
  reader.expect_end();
  if (seconds && !confirmed) throw Malformed{missing_parameter};
  if (confirmed > 1U) throw Malformed{parameter_out_of_range};
  if (confirmed) request.confirmed = confirmed == 1U;
  request.seconds = seconds.value_or(0);
  return request;
}

Control decode_control(ByteView data) {
  Reader reader{data};
  const auto minutes = reader.optional_whole(0).value_or(0);
  const auto state = reader.whole(1);
  // There is no password to compare it with.
  if (reader.next_is(Tag::context, 2)) reader.take();
  reader.expect_end();
  if (minutes > 0xFFFF) throw Malformed{parameter_out_of_range};
  if (state > static_cast<unsigned>(Communication::initiation_disabled)) throw Malformed{undefined_enumeration};
  return {static_cast<Communication>(state), minutes};
}

DeviceRange decode_who_is(ByteView data) {
  Reader reader{data};
  const auto range = take_range(reader);
  reader.expect_end();
  return range;
}

WhoHas decode_who_has(ByteView data) {
  Reader reader{data};
  WhoHas question{take_range(reader)};
  if (reader.next_is(Tag::context, 2)) {
    question.object = reader.object(2);
  } else if (const auto name = reader.content(3); name.starts_with('\0')) {
    question.name = name.substr(1);
  }
  reader.expect_end();
  return question;
}

}  // namespace d2m::bacnet
