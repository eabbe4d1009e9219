#pragma once

#include <initializer_list>
#include <optional>

#include "bridge/bacnet/codes.hpp"
#include "drivers/bytes.hpp"

namespace d2m::bacnet {

enum class Datatype : std::uint8_t {
  null = 0,
  boolean = 1,
  whole = 2,  ///< Unsigned
  real = 4,
  octets = 6,
  text = 7,
  bits = 8,
  enumerated = 9,
  object = 12,
};

/// The lowest `size` bytes, high byte first.
void append_number(Bytes& bytes, std::uint32_t value, unsigned size);

/// Appends tagged values. With a `context` number before the value, the tag is a context tag.
class Writer {
 public:
  Writer& null();
  Writer& boolean(bool value);
  Writer& boolean(unsigned context, bool value);
  Writer& whole(std::uint32_t value);
  Writer& whole(unsigned context, std::uint32_t value);
  Writer& enumerated(std::uint32_t value);
  Writer& real(float value);
  Writer& octets(ByteView value);
  Writer& text(std::string_view utf8);
  Writer& bits(unsigned count, std::initializer_list<unsigned> set);
  Writer& object(ObjectId id);
  Writer& object(unsigned context, ObjectId id);
  Writer& property(unsigned context, PropertyId id) { return whole(context, static_cast<std::uint32_t>(id)); }
  Writer& refusal(Refusal refusal) { return enumerated(refusal.error_class).enumerated(refusal.code); }
  Writer& open(unsigned context);
  Writer& close(unsigned context);

  Bytes bytes;

 private:
  Writer& tagged(unsigned tag_bits, std::uint32_t value, unsigned size);
  void head(unsigned tag_bits, std::size_t length);
};

/// Takes tagged values from the front. It throws Malformed for what does not fit.
class Reader {
 public:
  struct Tag {
    enum Kind : std::uint8_t { application, context, opening, closing } kind;
    unsigned number;
    ByteView content;
  };

  explicit Reader(ByteView bytes) : rest_{bytes} {}

  bool at_end() const { return rest_.empty(); }
  void expect_end() const;
  bool next_is(Tag::Kind kind, unsigned number) const;
  Tag take();

  ByteView content(unsigned context) { return expect(Tag::context, context).content; }
  std::uint32_t whole(unsigned context) { return whole_in(content(context)); }
  std::optional<std::uint32_t> optional_whole(unsigned context);
  ObjectId object(unsigned context);
  void open(unsigned context) { expect(Tag::opening, context); }
  /// Takes the closing tag if that comes next.
  bool closes(unsigned context);
  /// Whatever stands between an opening tag and its closing one.
  ByteView enclosed(unsigned context);

  static std::uint32_t whole_in(ByteView content);

 private:
  Tag expect(Tag::Kind kind, unsigned number);
  ByteView take_bytes(std::size_t count);

  ByteView rest_;
};

}  // namespace d2m::bacnet
