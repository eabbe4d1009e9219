#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "drivers/bytes.hpp"

namespace d2m {

/// What a protocol makes of the bytes at the head of a stream.
struct Scan {
  enum Kind { junk, incomplete, frame };
  Kind kind = junk;
  std::size_t length = 0;   ///< of a frame, or of junk that is longer than one byte
  bool filler = false;      ///< junk that a sound line has too, such as a blank line
  bool open_ended = false;  ///< incomplete, but a frame as it is if nothing follows
};

/// Judges the head of a stream, which is never empty. A verdict of `junk` or `frame` must not depend on how many bytes
/// follow, so that every split of a stream gives the same frames.
using Scanner = std::function<Scan(ByteView)>;

inline bool is_one_frame(const Scanner& scanner, ByteView bytes) {
  const auto scan = bytes.empty() ? Scan{} : scanner(bytes);
  return scan.kind == Scan::frame && scan.length == bytes.size();
}

/// Scans for a frame of fixed shape. In the pattern `#` is a digit, `?` any ASCII byte but CR, and the rest is literal.
Scan scan_pattern(ByteView head, std::string_view pattern);

/// The verdict of the first pattern that does not rule the head out.
Scan scan_patterns(ByteView head, std::initializer_list<std::string_view> patterns);

/// Cuts a byte stream into frames, skipping junk and the echo of our own request.
class Framer {
 public:
  /// The longest frame; a start that stays incomplete for this long is junk.
  static constexpr std::size_t longest_frame = 512;

  explicit Framer(Scanner scanner) : scan_{std::move(scanner)} {}

  void append(ByteView bytes) { buffer_ += bytes; }
  /// Two-wire RS-485, serial servers and consoles hand back what was sent: as it is, behind a prompt, or with another
  /// line ending. A copy that may be the answer counts as an echo only behind a prompt, or if it is the first on a line
  /// that is known to echo.
  void expect_echo(ByteView request, bool copy_may_be_answer = false);

  std::optional<Bytes> next();
  /// For when the line has gone quiet: gives up a false start if a whole frame lies behind it, or ends an open-ended
  /// frame.
  bool skip_false_start();
  /// Forgets an unfinished frame.
  void clear();

  bool holds_bytes() const { return !buffer_.empty(); }
  /// The bytes skipped since the last call, up to the length of a frame.
  Bytes take_junk();

 private:
  bool copy_is_echo() const { return !copy_may_be_answer_ || (line_echoes_ && !echoed_); }
  /// Whether these bytes start with a copy of the present request, or of one that nothing has followed.
  Scan find_copy(ByteView head) const;
  /// Drops an echo at the head of the buffer, and says whether there was one or may yet be.
  Scan::Kind drop_echo();
  /// The same for a prompt before an echo, where the scanner would take the two for one thing.
  Scan::Kind drop_prompt(const Scan& scan);
  void skip(std::size_t count, bool filler = false);

  Scanner scan_;
  Bytes buffer_;
  Bytes junk_;
  Bytes request_;
  std::vector<Bytes> overdue_;  ///< earlier requests whose echo may still come
  bool copy_may_be_answer_ = false;
  bool echoed_ = false;
  bool heard_ = false;  ///< an echo or a frame has followed the request
  bool line_echoes_ = false;
  bool behind_prompt_ = false;
  bool ends_here_ = false;  ///< the buffer is an open-ended frame, and the line has gone quiet
};

}  // namespace d2m
