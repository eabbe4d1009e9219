#include "bridge/bacnet/tags.hpp"

#include <bit>

namespace d2m::bacnet {
namespace {

constexpr unsigned context_bit = 8;
constexpr unsigned longer_length = 5;
constexpr unsigned opening_length = 6;
constexpr unsigned closing_length = 7;

unsigned tag_of(Datatype type) { return static_cast<unsigned>(type) << 4U; }
unsigned tag_of(unsigned context) { return context << 4U | context_bit; }
unsigned fewest_bytes(std::uint32_t value) { return value > 0xFFFFFF ? 4 : value > 0xFFFF ? 3 : value > 0xFF ? 2 : 1; }
std::uint32_t packed(ObjectId id) { return static_cast<std::uint32_t>(id.type) << 22U | id.instance; }

}  // namespace

void append_number(Bytes& bytes, std::uint32_t value, unsigned size) {
  while (size-- > 0) bytes.push_back(static_cast<char>(value >> (8 * size)));
}

void Writer::head(unsigned tag_bits, std::size_t length) {
  const auto size = static_cast<std::uint32_t>(length);
  append_number(bytes, tag_bits | std::min(size, longer_length), 1);
  if (size < longer_length) return;
  if (size < 0xFE) return append_number(bytes, size, 1);
  append_number(bytes, size <= 0xFFFF ? 0xFE : 0xFF, 1);
  append_number(bytes, size, size <= 0xFFFF ? 2 : 4);
}

Writer& Writer::tagged(unsigned tag_bits, std::uint32_t value, unsigned size) {
  head(tag_bits, size);
  append_number(bytes, value, size);
  return *this;
}

Writer& Writer::null() { return tagged(tag_of(Datatype::null), 0, 0); }
Writer& Writer::boolean(bool value) { return tagged(tag_of(Datatype::boolean) | (value ? 1U : 0U), 0, 0); }
Writer& Writer::boolean(unsigned context, bool value) { return whole(context, value ? 1 : 0); }
Writer& Writer::whole(std::uint32_t value) { return tagged(tag_of(Datatype::whole), value, fewest_bytes(value)); }
Writer& Writer::whole(unsigned context, std::uint32_t value) {
  return tagged(tag_of(context), value, fewest_bytes(value));
}
Writer& Writer::enumerated(std::uint32_t value) {
  return tagged(tag_of(Datatype::enumerated), value, fewest_bytes(value));
}
Writer& Writer::real(float value) { return tagged(tag_of(Datatype::real), std::bit_cast<std::uint32_t>(value), 4); }
Writer& Writer::object(ObjectId id) { return tagged(tag_of(Datatype::object), packed(id), 4); }
Writer& Writer::object(unsigned context, ObjectId id) { return tagged(tag_of(context), packed(id), 4); }
Writer& Writer::open(unsigned context) { return tagged(tag_of(context) | opening_length, 0, 0); }
Writer& Writer::close(unsigned context) { return tagged(tag_of(context) | closing_length, 0, 0); }

Writer& Writer::octets(ByteView value) {
  head(tag_of(Datatype::octets), value.size());
  bytes += value;
  return *this;
}

Writer& Writer::text(std::string_view utf8) {
  head(tag_of(Datatype::text), utf8.size() + 1);
  bytes.append(1, '\0').append(utf8);
  return *this;
}

Writer& Writer::bits(unsigned count, std::initializer_list<unsigned> set) {
  const unsigned size = (count + 7) / 8;
  head(tag_of(Datatype::bits), size + 1);
  append_number(bytes, size * 8 - count, 1);
  const auto first = bytes.size();
  bytes.append(size, '\0');
  for (const auto bit : set)
    bytes.at(first + bit / 8) = static_cast<char>(byte_at(bytes, first + bit / 8) | 0x80U >> bit % 8);
  return *this;
}

ByteView Reader::take_bytes(std::size_t count) {
  if (count > rest_.size()) throw Malformed{invalid_tag};
  const auto taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

Reader::Tag Reader::take() {
  if (at_end()) throw Malformed{missing_parameter};
  const auto first = whole_in(take_bytes(1));
  const unsigned number = first >> 4U == 15 ? whole_in(take_bytes(1)) : first >> 4U;
  const bool is_context = (first & context_bit) != 0;
  auto length = first & 7U;
  if (length > longer_length) {
    if (!is_context) throw Malformed{invalid_tag};
    return {length == opening_length ? Tag::opening : Tag::closing, number, {}};
  }
  // A Boolean has its value in place of a length.
  if (!is_context && number == static_cast<unsigned>(Datatype::boolean)) return {Tag::application, number, {}};
  if (length == longer_length) {
    length = whole_in(take_bytes(1));
    if (length >= 0xFE) length = whole_in(take_bytes(length == 0xFE ? 2 : 4));
  }
  return {is_context ? Tag::context : Tag::application, number, take_bytes(length)};
}

bool Reader::next_is(Tag::Kind kind, unsigned number) const {
  if (at_end()) return false;
  const auto next = Reader{*this}.take();
  return next.kind == kind && next.number == number;
}

Reader::Tag Reader::expect(Tag::Kind kind, unsigned number) {
  const auto tag = take();
  if (tag.kind == kind && tag.number == number) return tag;
  const bool left_out = tag.kind == Tag::closing || (tag.kind != Tag::application && tag.number > number);
  throw Malformed{left_out ? missing_parameter : invalid_tag};
}

void Reader::expect_end() const {
  if (!at_end()) throw Malformed{too_many_arguments};
}

std::uint32_t Reader::whole_in(ByteView content) {
  if (content.empty()) throw Malformed{invalid_tag};
  std::uint32_t value = 0;
  for (const char byte : content) {
    if (value > 0xFFFFFF) throw Malformed{parameter_out_of_range};
    value = value << 8U | static_cast<std::uint8_t>(byte);
  }
  return value;
}

std::optional<std::uint32_t> Reader::optional_whole(unsigned context) {
  return next_is(Tag::context, context) ? std::optional{whole(context)} : std::nullopt;
}

ObjectId Reader::object(unsigned context) {
  const auto bytes = content(context);
  if (bytes.size() != 4) throw Malformed{invalid_tag};
  const auto both = whole_in(bytes);
  return {static_cast<ObjectType>(both >> 22U), both & ObjectId::any_instance};
}

bool Reader::closes(unsigned context) {
  if (!next_is(Tag::closing, context)) return false;
  take();
  return true;
}

ByteView Reader::enclosed(unsigned context) {
  open(context);
  const auto start = rest_;
  for (std::size_t depth = 0;;) {
    const auto inside = start.substr(0, start.size() - rest_.size());
    const auto tag = take();
    if (tag.kind == Tag::opening) ++depth;
    if (tag.kind != Tag::closing || depth-- > 0) continue;
    if (tag.number != context) throw Malformed{invalid_tag};
    return inside;
  }
}

}  // namespace d2m::bacnet
