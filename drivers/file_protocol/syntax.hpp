#pragma once

#include "drivers/file_protocol/layout.hpp"
#include "drivers/file_protocol/template.hpp"
#include "model/time.hpp"

namespace d2m::file_protocol {

/// Patterns of whole replies that state no value.
struct Answers {
  std::vector<std::string> accepted;  ///< none: a write is answered like a read
  std::vector<std::string> refused;   ///< these do not say whether for now or for good
  std::vector<std::string> not_now;
  std::vector<std::string> unsupported;
  std::vector<std::string> resend;  ///< the display could not read the request
  std::vector<std::string> wait;    ///< the real answer follows
};

/// Templates with `{code}`, as the file has them. They are kept for its profiles.
struct Forms {
  std::string read;
  std::string write;
  std::vector<std::string> reply;
  std::vector<std::string> write_reply;
  std::vector<std::string> any_request;  ///< patterns of the first two, whatever the code
};

/// What goes around the lines of a text protocol.
struct Lines {
  std::string request_start;
  std::string request_prefix;  ///< a template behind the start, for the id
  std::string terminator = "\r";
  std::string reply_start;       ///< whatever comes before it is skipped; it is part of the reply
  std::string reply_prefix;      ///< it is no part of the reply, and may be absent
  std::string reply_terminator;  ///< empty: CR or LF
  std::string prompt;            ///< follows each answer
  std::string escape;            ///< the character behind it ends nothing
  std::string open_ended;        ///< a line that starts so may lack its terminator
  bool telnet = false;           ///< the display may negotiate telnet options, and needs no answer
  std::vector<std::string> skip;
  std::vector<std::string> unterminated;  ///< replies that are complete as they are
  std::size_t width = 0;                  ///< of every reply with its terminator, if that is fixed
  std::size_t request_width = 0;          ///< likewise

  Scan scan_reply(ByteView head) const;
  Scan scan_request(ByteView head) const;
  bool lacks_only_its_end(ByteView bytes) const;
  ByteView reply_line(ByteView frame) const;
  ByteView request_line(ByteView frame) const;
  /// The line that these words would be as a reply.
  std::string as_reply(ByteView words) const;
};

/// One wiring of a protocol. A "line" is a frame's content: its text, or for binary frames the message in hex.
struct Syntax : Answers, Lines {
  int format = 1;
  Spelling spelling = Spelling::loose;
  std::vector<Layout> request_layouts;
  std::vector<Layout> reply_layouts;
  bool little_endian = false;
  std::string hex_text;  ///< if frames travel as lines of hex digits: what ends such a request

  bool silent_writes = false;       ///< only a write that fails is answered
  bool acknowledges_reads = false;  ///< `accepted` goes before the answer to a read
  std::size_t reply_form = 0;       ///< which of a row's replies the simulator gives
  bool silent_in_standby = false;
  bool has_addresses = false;
  std::vector<std::string> usual_replies{"{value}"};  ///< of a row that names none
  std::vector<std::string> prepare;
  Forms forms;
  std::size_t value_width = 0;  ///< of every number and code, if that is fixed
  std::optional<int> broadcast_id;
  std::optional<int> lone_id;  ///< every display answers to it
  std::string lone_id_text;    ///< how it is written, if not as a number

  bool is_binary() const { return spelling == Spelling::hex; }
  /// `request` stands in for {request}, {command} and =. Without one, they match anything.
  Template pattern(std::string_view text, int id, std::optional<std::string_view> request = {}) const;

  Scan scan_any_reply(ByteView head) const;
  Scan scan_any_request(ByteView head) const;
  // Nothing if the frame is for or from another display.
  std::optional<std::string> line_of_reply(ByteView frame, int id) const;
  std::optional<std::string> line_of_request(ByteView frame, int id) const;
  // These throw std::invalid_argument if no layout fits.
  Bytes request_frame(std::string_view line, int id) const;
  Bytes reply_frame(std::string_view line, int id) const;
};

}  // namespace d2m::file_protocol
