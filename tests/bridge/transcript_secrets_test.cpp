#include <fmt/core.h>

#include "bridge/transcript/writer.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/transcripts.hpp"

namespace d2m::test::transcript_secrets {
namespace {

// The standard's example.
const std::string password = "JBMIAProjectorLink";
const std::string challenge = "498e4a67";
const std::string digest = "5d8409bc1c3fa39749434aa3a5c38682";

/// Whether five characters in a row of the secret are there, whatever else lies between them.
bool gives_away(const transcript::Transcript& recorded, const std::string& secret) {
  Bytes text = transcript::write(recorded);
  for (const auto& step : recorded.steps) {
    for (const auto& event : step.wire) {
      for (const char byte : event.bytes) text += static_cast<char>(byte & 0x7F);
    }
  }
  std::erase_if(text, [](char c) { return !is_alphanumeric(c); });
  for (std::size_t at = 0; at + 5 <= secret.size(); ++at) {
    if (lower(text).find(lower(secret.substr(at, 5))) != std::string::npos) return true;
  }
  return false;
}

Bytes each_byte(ByteView bytes, const std::function<Bytes(char)>& change) {
  Bytes changed;
  for (const char byte : bytes) changed += change(byte);
  return changed;
}

}  // namespace

TEST_CASE("report: a PJLink login leaves no trace, and the replay asks for none") {
  const auto fault = GENERATE(Fault::echo, Fault::prompt, Fault::split, Fault::disconnect);
  // SHA-256 takes two exchanges on one connection.
  const bool sha256 = GENERATE(false, true) && fault != Fault::disconnect;
  CAPTURE(sha256, fault);
  VirtualReport report{DisplayKeys{{"protocol", "pjlink"}, {"password", "Xyzzy7Plugh"}}};
  report.cable.far_end.add({.later_firmware = sha256, .password = "Xyzzy7Plugh"});
  report.cable.far_end.set_rate(fault, 1);
  if (fault == Fault::split) report.cable.far_end.set_rate(Fault::echo, 1);
  const auto recorded = transcript_from(transcript::write(report.read_everything()));
  CHECK(recorded.steps.front().value == "ON");

  int proofs = 0;
  for (const auto& [at, bytes] : report.cable.sent) {
    if (bytes.find('%') == Bytes::npos || bytes.front() == '%') continue;
    ++proofs;
    CHECK(transcript::write(recorded).find(bytes.substr(0, 8)) == std::string::npos);
    CHECK(transcript::write(recorded).find(bytes.substr(bytes.find('%') - 8, 8)) == std::string::npos);
  }
  CHECK(proofs > 0);
  CHECK_FALSE(gives_away(recorded, "Xyzzy7Plugh"));
  // The simulator's challenges are the MD5 of 1, 2 and so on.
  for (const auto* sent : {"c4ca4238a0b923820dcc509a6f75849b", "c81e728d"}) CHECK_FALSE(gives_away(recorded, sent));
  CHECK(join(differences_in_replay(recorded), "\n") == no_differences);
  CHECK(join(values_not_published(recorded)) == no_differences);
}

TEST_CASE("report: a digest that comes back damaged is hidden too") {
  const auto echo = GENERATE(as<Bytes>{}, digest + "%1POWR ?\r", upper(digest), digest.substr(3, 20),
                             digest.substr(0, 9) + "\r\n" + digest.substr(9, 5) + "zz" + digest.substr(14),
                             each_byte(digest,
                                       [](char c) {
                                         return Bytes{c, '\0'};
                                       }),
                             each_byte(digest, [](char c) { return bytes_of({c | 0x80}); }), "%1NAME=" + digest + "\r",
                             "PJ\xFFINK 1 " + challenge + "\r", "password " + password + "\r");
  CAPTURE(echo);
  VirtualReport report{DisplayKeys{{"protocol", "pjlink"}, {"password", password}}};
  transcript::Replay greeter{transcript_from(R"(format = 1
    origin = "display"
    protocol = "pjlink"
    bytes = "text"
    steps = [{ get = "power", wire = [{ received = "PJLINK 1 498e4a67\r" }] }])"),
                             [](const std::string&) {}};
  plug_in(greeter, report.cable);
  report.cable.script = [&](ByteView request) -> Bytes {
    if (request == "PJLINK 2\r") return "PJLINK ERRA\r";
    if (!request.starts_with(digest)) return Bytes{request.substr(0, 6)} + "=0\r";
    report.cable.inject(echo.substr(0, 4), 1ms);
    report.cable.inject(echo.substr(4) + "%1POWR=0\r", 2ms);
    return {};
  };
  const auto recorded = report.read_everything();
  INFO(transcript::write(recorded));
  CHECK(report.cable.times_sent(digest + "%1POWR ?\r") == 1);
  CHECK(recorded.steps.front().value == "OFF");
  for (const auto& secret : {digest, challenge, "JBMIAProj" + std::string{}}) CHECK_FALSE(gives_away(recorded, secret));
}

TEST_CASE("report: a login that fails is shown without its challenge") {
  const auto keys = GENERATE(DisplayKeys{{"protocol", "pjlink"}, {"password", "Wrong9Word"}},
                             DisplayKeys{{"protocol", "pjlink"}}, DisplayKeys{{"protocol", "lg"}});
  VirtualReport report{keys};
  std::destroy_at(&report.cable.far_end);
  std::construct_at(&report.cable.far_end, *transcript::framing_for_replay({.protocol = "pjlink"}));
  report.cable.far_end.add({.later_firmware = true, .password = "Xyzzy7Plugh"});
  report.cable.far_end.set_rate(Fault::echo, 1);
  const auto recorded = report.read_everything();
  CHECK_CONTAINS(transcript::write(recorded), R"({ received = "PJLINK 1 <hidden>\r" })");
  for (const auto* secret : {"c4ca4238a0b923820dcc509a6f75849b", "c81e728d", "Wrong9Word"})
    CHECK_FALSE(gives_away(recorded, secret));
  CHECK(join(differences_in_replay(recorded), "\n") == no_differences);
}

TEST_CASE("report: a password in a user's text protocol is hidden, and the replay takes any") {
  const auto [start, prefix, hide] = GENERATE(table<std::string, std::string, std::string>({
      {"Xyzzy7Plugh ", "", ""},
      {"Xyzzy7Plugh", "", ""},
      {"", "admin:Xyzzy7Plugh;", ""},
      {"", "Xyzzy7Plugh", "Xyzzy7Plugh"},
  }));
  const Scratch folder;
  const auto file = folder.write("acme.toml", fmt::format(R"(text.request_start = "{0}"
    properties.power = {{ read = "{1}PWR?", reply = "PWR={{value}}", codes = {{ on = "1", off = "0" }} }}
    properties.volume = {{ read = "{1}VOL?", reply = "VOL={{value}}" }}
    properties.admin_pin = {{ type = "text", read = "{1}PIN?", reply = "PIN={{value}}" }})",
                                                          start, prefix));
  CAPTURE(start, prefix);
  VirtualReport report{DisplayKeys{{"protocol", file}}};
  report.cable.far_end.add({});
  report.cable.far_end.set_rate(Fault::echo, 1);
  const auto made = report.read_everything(hide.empty() ? std::vector<std::string>{} : std::vector{hide});
  const auto recorded = transcript_from(transcript::write(made));
  INFO(transcript::write(made));
  CHECK(results_of(recorded) == std::vector<std::string>{"power ON", "volume 50"});
  CHECK_FALSE(gives_away(recorded, "Xyzzy7Plugh"));

  transcript::Replay replay{recorded, [](const std::string& request) { FAIL(request); }};
  VirtualReport again{DisplayKeys{{"protocol", file}}};
  plug_in(replay, again.cable);
  CHECK(results_of(again.read_everything()) == results_of(recorded));
}

TEST_CASE("report: a host name in a banner is hidden") {
  VirtualReport report{DisplayKeys{{"protocol", "k-ascii"}, {"port", "tcp://lobby.example:5000"}}};
  report.cable.script = [](ByteView) { return "Welcome to lobby.example\r\n"; };
  CHECK_CONTAINS(transcript::write(report.read_everything()), R"("Welcome to <hidden>\r\n")");
}

}  // namespace d2m::test::transcript_secrets
