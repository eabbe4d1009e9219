#include "bridge/transcript/survey.hpp"

#include <fmt/core.h>

#include "bridge/transcript/reader.hpp"
#include "bridge/transcript/replace_all.hpp"
#include "bridge/transcript/thorough_driver.hpp"
#include "bridge/version.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

// These keep what is written within what is read, whatever the display sends.
constexpr std::size_t longest_answer = 2048;
constexpr std::size_t most_bytes = std::size_t{64} << 10U;
constexpr std::size_t most_events = 4000;
constexpr std::size_t longest_message = 200;

std::string kind_of_port(const LineSettings& line) {
  const auto& format = line.format;
  const auto wire = fmt::format("{} baud, {}{}{}", line.baud, format.data_bits,
                                std::array{'N', 'E', 'O'}.at(format.parity), format.stop_bits);
  if (!line.tcp) return "serial, " + wire;
  const auto mode = std::array{"tcp", "telnet", "rfc2217"}.at(line.server_mode);
  return fmt::format("{}, port {}", mode, line.tcp->port) +
         (line.server_mode == LineSettings::rfc2217 ? ", " + wire : "");
}

Event* last_event(Transcript& transcript) {
  const auto has_events = [](const auto& step) { return !step.wire.empty(); };
  const auto last = std::find_if(transcript.steps.rbegin(), transcript.steps.rend(), has_events);
  return last == transcript.steps.rend() ? nullptr : &last->wire.back();
}

}  // namespace

bool is_binary(const Protocol& protocol) {
  if (protocol.from_templates) return file_protocol::is_binary_file(protocol);
  const auto driver = protocol.make_driver(protocol.properties, {});
  const auto is_unreadable = [](char c) { return (c < ' ' || c > '~') && c != '\r' && c != '\n'; };
  // One start byte does not make text hard to read.
  return std::ranges::count_if(driver->read(protocol.properties.front()).exchange->request, is_unreadable) > 1;
}

Survey::Survey(Line& line, DisplaySettings settings, std::function<std::tm()> local_time,
               std::function<TimePoint()> clock)
    : line_{line},
      clock_{std::move(clock)},
      protocol_{settings.protocol},
      transcript_{.program = "display2mqtt " + std::string{version},
                  .origin = "display",
                  .protocol = protocol_->name,
                  .profile = protocol_->profile,
                  .wiring = protocol_->is_on_lan() ? "lan" : "",
                  .address = settings.address,
                  .dialect = settings.dialect,
                  .port = kind_of_port(line.settings()),
                  .reply_timeout = settings.reply_timeout,
                  .hex = is_binary(*protocol_)},
      secrets_{.words = constant_words(*protocol_, settings.address), .unsent = {settings.password}} {
  if (const auto& peer = line.settings().tcp) secrets_.unsent.insert(peer->host);
  settings.auto_notification = false;
  settings.protocol = with_thorough_driver(protocol_, [this](ByteView proof) { secrets_.proofs.emplace(proof); });
  line.set_tap([this](OnWire what, ByteView bytes) { saw(what, bytes); });
  line.set_byte_tap([this](ByteView bytes) { saw_bytes(bytes); });
  display_ = &line.add(std::move(settings), {*this, std::move(local_time), no_stagger_, true});
}

std::optional<Request> Survey::next_read() const {
  const auto& steps = transcript_.steps;
  if (steps.empty()) return Request{protocol_->properties.front().name};
  const auto power = to_text(state().value("power_status").value_or(""));
  if (state().value("link") != Value{"ok"} || is_one_of(power, {"warming", "cooling"})) return std::nullopt;
  if (is_full() || steps.size() == most_steps) return std::nullopt;
  for (const auto& row : protocol_->properties) {
    // What is for the command line alone goes to every display of a chain.
    const bool wanted =
        row.readable() && !row.command_line_only && state().find(row.name)->offer != DisplayState::Offer::excluded;
    if (!wanted || names_a_secret(row.name) || (power == "off" && !row.polled_in_standby)) continue;
    if (std::ranges::find(steps, row.name, &Passage::property) == steps.end()) return Request{row.name};
  }
  return std::nullopt;
}

void Survey::ask(const Request& request) {
  transcript_.steps.push_back({request.property, request.value});
  waiting_ = true;
  auto checked = check_request(state(), request, nullptr, clock_());
  if (auto* refusal = std::get_if<Result>(&checked)) return finished(state(), std::move(*refusal));
  display_->submit(std::get<Command>(std::move(checked)));
}

void Survey::stop() {
  waiting_ = false;
  line_.shut_down();
}

Transcript Survey::transcript(const std::vector<std::string>& words_to_hide) const {
  auto copy = transcript_;
  auto secrets = secrets_;
  secrets.words.insert(words_to_hide.begin(), words_to_hide.end());
  hide(copy, std::move(secrets), *protocol_);
  if (overflowed_) copy.add_note("More came than is shown.");
  for (auto& step : copy.steps) {
    step.message = printable(step.message, longest_message);
    if (step.value) step.value = printable(*step.value, longest_text / 2);
  }
  return copy;
}

/// What the table does not list cannot be asked for by name, and so is noted where it turns up.
void Survey::value_changed(const DisplayState& display, const Property& property) {
  const auto& value = display.slot(property).value;
  if (!value || transcript_.steps.empty()) return;
  if (on_value) on_value(property.name, *value);
  const bool found_by_driver = property.readable() && find_property(protocol_->properties, property.name) == nullptr;
  if (found_by_driver && waiting_) transcript_.steps.back().also[property.name] = to_text(*value);
}

void Survey::finished(const DisplayState& /*display*/, Result result) {
  if (!std::exchange(waiting_, false)) return;
  auto& step = transcript_.steps.back();
  if (result.failure) {
    const auto& port = line_.settings().port;
    step.error = to_text(result.failure->error);
    step.message = replace_all(replace_all(result.failure->message, port + ": ", ""), port, "the port");
    if (const auto& peer = line_.settings().tcp) step.message = replace_all(step.message, to_text(*peer), hidden_mark);
  } else if (result.value) {
    step.value = to_text(*result.value);
  } else {
    step.ok = true;
  }
  if (on_result) on_result();
}

/// A replay puts a login of its own in that place.
bool Survey::is_logging_in() const { return protocol_->is_on_lan() && display_ != nullptr && display_->is_greeting(); }

void Survey::saw(OnWire what, ByteView bytes) {
  if (what != OnWire::port && is_logging_in()) return;
  if (what == OnWire::unanswered) record({Event::silence, {}, transcript_.reply_timeout});
  const bool opened = what == OnWire::port && bytes == "opened";
  if (what == OnWire::port && (std::exchange(port_is_open_, opened) || opened))
    record({opened ? Event::opened : Event::closed});
  if (what == OnWire::sent) record({Event::sent, Bytes{bytes.substr(0, longest_text / 2)}});
  if (what != OnWire::sent && !opened) return;
  sent_at_ = clock_();
  bytes_in_answer_ = 0;
}

void Survey::saw_bytes(ByteView bytes) {
  if (is_logging_in()) return;
  const auto kept = bytes.substr(0, longest_answer - bytes_in_answer_);
  overflowed_ = overflowed_ || kept.size() < bytes.size();
  bytes_in_answer_ += kept.size();
  if (!kept.empty()) record({Event::received, Bytes{kept}});
}

bool Survey::is_full() const { return bytes_in_all_ >= most_bytes || events_ >= most_events; }

void Survey::record(Event event) {
  overflowed_ = overflowed_ || is_full();
  if (transcript_.steps.empty() || is_full()) return;
  bytes_in_all_ += event.bytes.size();
  auto& wire = transcript_.steps.back().wire;
  auto* last = last_event(transcript_);
  if (event.kind == Event::received && last != nullptr && last->kind == Event::silence)
    last->length = std::chrono::ceil<std::chrono::milliseconds>(clock_() - sent_at_);
  if (event.kind == Event::received && !wire.empty() && wire.back().kind == Event::received) {
    wire.back().bytes += event.bytes;
    return;
  }
  ++events_;
  wire.push_back(std::move(event));
}

}  // namespace d2m::transcript
