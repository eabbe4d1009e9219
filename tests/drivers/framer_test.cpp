#include "drivers/framer.hpp"

#include "config/library.hpp"
#include "drivers/catalogue.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

const Scanner& reply_scanner(const std::string& protocol) {
  return (*std::ranges::find(shipped_protocols(), protocol, &Protocol::name))->scan_reply;
}

/// The frames of a stream that comes in pieces, with a silence after each.
Frames frames_in_pieces(Framer& framer, ByteView stream, std::size_t piece = 1) {
  Frames frames;
  for (std::size_t at = 0; at < stream.size(); at += piece) {
    framer.append(stream.substr(at, piece));
    do {
      while (auto frame = framer.next()) frames.push_back(std::move(*frame));
    } while (framer.skip_false_start());
  }
  return frames;
}

}  // namespace

TEST_CASE("the receive buffer stays bounded under endless junk") {
  Framer framer{[](ByteView) { return Scan{Scan::incomplete}; }};
  for (int i = 0; i < 100; ++i) {
    framer.append(Bytes(100, 'x'));
    CHECK_FALSE(framer.next());
  }
  CHECK(framer.take_junk().size() == Framer::longest_frame);
  framer.clear();
  CHECK(framer.take_junk().size() == Framer::longest_frame - 1);
}

TEST_CASE("a frame behind a false start is found once the line is quiet") {
  Framer framer{find_protocol("iiyama-sicp")->scan_reply};
  framer.append(from_hex("21 01 00 00 20 01  21 01 00 00 04 01 45 32 52"));
  CHECK_FALSE(framer.next());
  CHECK(framer.skip_false_start());
  CHECK(framer.next() == from_hex("21 01 00 00 04 01 45 32 52"));
}

TEST_CASE("a byte that is not ASCII spoils a text frame") {
  Framer framer{shipped_protocol("panoramic")->scan_reply};
  framer.append(
      "\x0f"
      "001MUT#-\xFFN#\r");
  CHECK_FALSE(framer.next());
}

TEST_CASE("framer: no form of an echo is a frame, however it is split") {
  const auto [protocol, request, reply] = GENERATE(table<std::string, Bytes, Bytes>({
      {"benq", "\r*pow=?#\r", "*POW=ON#"},
      {"sharp-aquos", "VOLM25  \r", "OK\r"},
      {"sharp-aquos", "VOLM25\r\n", "OK\r"},
      {"pjlink", "PJLINK 2\r", "PJLINK ERRA\r"},
      {"lg", "ka 01 ff\r", "a 01 OK01x"},
      {"k-ascii", "k01sA001\r", "k01y\r"},
      {"adnotam", "&PCT:MED\r", "%PCT:MED\r"},
      {"philips-sicp", from_hex("05 01 00 19 1D"), from_hex("06 01 00 19 02 1C")},
      {"samsung-mdc", from_hex("AA 11 01 00 12"), from_hex("AA FF 01 03 41 11 01 56")},
  }));
  std::vector<Bytes> copies{request, request + request};
  if (request.ends_with('\r') || request.ends_with('\n')) {
    for (const auto* ending : {"\r", "\n", "\r\n", "\r\r\n", " \r\n"}) copies.push_back(Bytes{trim(request)} + ending);
  }
  for (const auto& copy : copies) {
    for (const auto* prompt : {"", ">", "> ", "PJ>", "admin:~$ "}) {
      const auto stream = Bytes{prompt}.append(copy).append(reply);
      for (std::size_t piece = 1; piece <= stream.size(); ++piece) {
        Framer framer{reply_scanner(protocol)};
        framer.expect_echo(request);
        CAPTURE(protocol, stream, piece);
        REQUIRE(frames_in_pieces(framer, stream, piece) == Frames{reply});
      }
    }
  }
}

TEST_CASE("framer: a copy that may be the answer is one, unless something shows it to be an echo") {
  const auto [stream, copies] = GENERATE(table<Bytes, std::size_t>({
      {"*pow=on#\r\n", 1},
      {">*pow=on#\r\r\n", 0},
      {">\r*pow=on#\r", 0},
      {"\r*pow=on#\r", 0},
      {">*pow=on#\r\n>*pow=on#\r\n", 0},
      {">*pow=on#\r\n\r\n*pow=on#\r\n", 1},
  }));
  for (std::size_t piece = 1; piece <= stream.size(); ++piece) {
    Framer framer{reply_scanner("benq")};
    framer.expect_echo("\r*pow=on#\r", true);
    CAPTURE(stream, piece);
    CHECK(frames_in_pieces(framer, stream, piece) == Frames(copies, "*pow=on#"));
    if (piece == stream.size()) CHECK(framer.take_junk().empty());
  }
}

TEST_CASE("framer: on a line that has echoed, only the second copy is the answer") {
  Framer framer{reply_scanner("benq")};
  framer.expect_echo("\r*pow=?#\r");
  CHECK(frames_in_pieces(framer, "*pow=?#\r\n*pow=off#\r\n") == Frames{"*pow=off#"});
  framer.expect_echo("\r*pow=on#\r", true);
  CHECK(frames_in_pieces(framer, "*pow=on#\r\n").empty());
  CHECK(frames_in_pieces(framer, "*pow=on#\r\n") == Frames{"*pow=on#"});
}

TEST_CASE("framer: an echo that comes after the next request is dropped too") {
  Framer framer{reply_scanner("benq")};
  framer.expect_echo("\r*pow=on#\r", true);
  framer.expect_echo("\r*pow=?#\r");
  CHECK(frames_in_pieces(framer, ">*pow=on#\r\r\n>*pow=?#\r\r\n*POW=OFF#\r\n") == Frames{"*POW=OFF#"});
}

TEST_CASE("framer: a reply that starts with the words of the request is no echo") {
  Framer framer{reply_scanner("sharp-aquos")};
  framer.expect_echo("VOL\r");
  CHECK(frames_in_pieces(framer, "VOL\rVOL 25\r") == Frames{"VOL 25\r"});
}

}  // namespace d2m::test
