#include "bridge/transcript/replay.hpp"

#include "bridge/transcript/replace_all.hpp"
#include "bridge/transcript/writer.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "drivers/file_protocol/wording.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

bool ends_text(char byte) { return static_cast<unsigned char>(byte) < ' '; }

/// Whether the head is this request, or may yet become it.
Scan fit(ByteView request, ByteView head) {
  std::size_t at = 0;
  for (bool first = true;; first = false) {
    const auto literal = request.substr(0, request.find(hidden_mark));
    const auto agrees = [&] { return literal.starts_with(head.substr(at, literal.size())); };
    while (!agrees()) {
      if (first || ends_text(head[at])) return {Scan::junk};
      ++at;
    }
    if (head.size() < at + literal.size()) return {Scan::incomplete};
    at += literal.size();
    if (literal.size() == request.size()) return at == 0 ? Scan{Scan::junk} : Scan{Scan::frame, at};
    request.remove_prefix(literal.size() + hidden_mark.size());
  }
}

char last_byte_of_requests(const Transcript& transcript) {
  for (const auto& step : transcript.steps) {
    const auto request = std::ranges::find(step.wire, Event::sent, &Event::kind);
    if (request != step.wire.end()) return request->bytes.back();
  }
  return '\r';
}

}  // namespace

SharedProtocol framing_for_replay(const Transcript& transcript) {
  if (const auto shipped = shipped_protocol(transcript.protocol))
    return transcript.wiring == "lan" && shipped->on_lan ? shipped->on_lan : shipped;
  const auto up_to_last_byte = [last = last_byte_of_requests(transcript)](ByteView head) {
    const auto end = head.find(last, 1);
    return end == ByteView::npos ? Scan{Scan::incomplete} : Scan{Scan::frame, end + 1};
  };
  return std::make_shared<const Protocol>(
      Protocol{.name = transcript.protocol, .properties = {on_off("power")}, .scan_request = up_to_last_byte});
}

class Replay::StandIn final : public SimulatedDisplay {
 public:
  StandIn(Replay& replay, const PropertyTable& properties, SimulatorOptions settings)
      : SimulatedDisplay{properties, std::move(settings)}, replay_{replay} {
    const auto& wiring = replay.protocol_.wiring;
    if (wiring && wiring->login != nullptr) gate_ = wiring->login->make_gate({});
  }

  Bytes greeting() override {
    if (gate_) return gate_->greeting();
    return replay_.greetings_.all.empty() ? "" : replay_.greetings_.next().bytes;
  }
  Bytes answer_junk() override {
    replay_.unheard_of_("bytes that make no request of " + replay_.protocol_.name);
    return {};
  }

 private:
  Bytes answer(ByteView request, TimePoint /*now*/) override {
    if (!gate_) return replay_.answer(request);
    const auto verdict = gate_->admit(request);
    return verdict.request.empty() ? verdict.reply : replay_.answer(verdict.request);
  }

  Replay& replay_;
  std::unique_ptr<logins::Gate> gate_;  ///< it asks for no password
};

Replay::Replay(const Transcript& transcript, std::function<void(const std::string&)> unheard_of)
    : framing_{framing_for_replay(transcript)},
      protocol_{*framing_},
      hex_{transcript.hex},
      unheard_of_{std::move(unheard_of)} {
  learn(transcript);
  protocol_.scan_request = [this](ByteView head) { return scan(head); };
  protocol_.make_simulator = [this](const PropertyTable& table, SimulatorOptions options) {
    return std::make_unique<StandIn>(*this, table, std::move(options));
  };
}

void Replay::join(SimulatedLine& line) {
  line_ = &line;
  line.add({});
}

void Replay::learn(const Transcript& transcript) {
  Answer* present = nullptr;
  Duration silence{};
  for (const auto& step : transcript.steps) {
    for (const auto& event : step.wire) {
      if (event.kind == Event::sent || event.kind == Event::opened || present == nullptr) {
        present = &(event.kind == Event::sent ? by_request_[event.bytes] : greetings_).all.emplace_back();
        silence = {};
      }
      if (event.kind == Event::silence) silence = event.length;
      if (event.kind == Event::closed) present->hangs_up = true;
      if (event.kind != Event::received) continue;
      present->bytes += event.bytes;
      present->late = silence;
    }
  }
}

Scan Replay::scan(ByteView head) const {
  bool may_become_known = false;
  for (const auto& [request, answers] : by_request_) {
    const auto verdict = fit(request, head);
    if (verdict.kind == Scan::frame) return verdict;
    may_become_known = may_become_known || verdict.kind == Scan::incomplete;
  }
  return may_become_known ? Scan{Scan::incomplete} : framing_->scan_request(head);
}

Bytes Replay::answer(ByteView request) {
  for (auto& [known, answers] : by_request_) {
    const auto verdict = fit(known, request);
    const bool behind_proof = protocol_.has_login && request.ends_with(known);
    if (!behind_proof && (verdict.kind != Scan::frame || verdict.length != request.size())) continue;
    const auto& next = answers.next();
    keep_timing(next);
    // An echo gets back what was hidden in it.
    return behind_proof ? next.bytes : replace_all(next.bytes, known, request);
  }
  keep_timing({});
  unheard_of_(in_words(request));
  return {};
}

/// The line's own faults make an answer late or the last one. Those that a user has started are left alone otherwise.
void Replay::keep_timing(const Answer& answer) {
  const bool late = answer.late > 0s;
  if (late) line_->set_delay(answer.late);
  if (std::exchange(delaying_, late) != late) line_->set_rate(Fault::delay, late ? 1 : 0);
  if (std::exchange(hanging_up_, answer.hangs_up) != answer.hangs_up)
    line_->set_rate(Fault::disconnect, answer.hangs_up ? 1 : 0);
}

std::string Replay::in_words(ByteView request) const {
  // The bytes may start with a login's proof.
  if (protocol_.has_login) return protocol_.describe(request);
  const bool speaks_for_itself =
      !protocol_.describe || (protocol_.wiring && !file_protocol::has_wording(protocol_.wiring->syntax));
  return spell(request, hex_) + (speaks_for_itself ? "" : " (" + protocol_.describe(request) + ")");
}

}  // namespace d2m::transcript
