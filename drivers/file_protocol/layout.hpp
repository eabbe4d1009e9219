#pragma once

#include <optional>
#include <string>
#include <vector>

#include "drivers/framer.hpp"

namespace d2m::file_protocol {

/// One form of binary frame, as in "DD FF {length:2+1} [?? ?? ?? ??] {id} [..] {xor from 3} BB CC". What stands in
/// brackets is the message, which a file's requests and replies are about.
class Layout {
 public:
  /// Throws std::invalid_argument with the reason.
  Layout(std::string_view text, bool little_endian);

  struct Content {
    Bytes message;
    std::optional<int> id;
  };

  Scan scan(ByteView head) const { return read(head, nullptr); }
  /// Nothing unless the bytes are exactly one such frame.
  std::optional<Content> open(ByteView frame) const;
  /// Nothing if the message does not fit, or the layout leaves bytes open.
  std::optional<Bytes> build(ByteView message, int id) const;

 private:
  struct Field {
    enum Kind { fixed, sample, rest, length, id, sum, negated_sum, inverted_sum, xor_sum };
    Kind kind = fixed;
    std::size_t size = 1;
    std::uint8_t bits = 0;  ///< of a fixed byte or a sample
    std::uint8_t mask = 0;  ///< the bits that a fixed byte must have
    bool in_message = false;
    std::size_t number = 0;  ///< what a length adds, or the offset from which a checksum counts
  };

  void add_named(std::string_view inside);
  void check_form() const;
  Scan read(ByteView head, Content* content) const;
  /// Where the rest ends, as the length of a frame that held only that.
  Scan find_trailer(ByteView bytes, std::size_t rest_field) const;
  /// The bytes that a length counts apart from the rest: those between it and the checksum, or the end.
  std::size_t counted_after(std::size_t length_field) const;
  static char checksum(const Field& field, ByteView before);

  std::vector<Field> fields_;
  bool little_endian_;
};

/// The verdict of the first layout that does not rule the head out.
Scan scan_layouts(const std::vector<Layout>& layouts, ByteView head);

}  // namespace d2m::file_protocol
