#include "bridge/scan/prober.hpp"

#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::scan {
namespace {

/// Probes do not wait for each other's reply timeouts: an answer that comes several probes later still counts.
constexpr Duration between_probes = 250ms;
/// Long enough for a display to give up on the half frame that it saw in foreign requests.
constexpr Duration time_to_rest = 2200ms;
/// A file's reply timeout may be meant for its slowest write.
constexpr Duration most_patience_with_a_file = 3s;

/// Whether its replies are text that other devices may send too, for want of a start mark and an id.
bool has_plain_replies(const Protocol& protocol) {
  if (!file_protocol::is_text_file(protocol)) return false;
  return protocol.wiring->syntax.reply_prefix.empty() || !protocol.properties.front().reply_code.starts_with("{id");
}

bool starts_only_behind_line_ending(const Protocol& protocol) {
  if (!file_protocol::is_text_file(protocol)) return false;
  const auto& syntax = protocol.wiring->syntax;
  return syntax.request_start.empty() && trim(syntax.terminator).empty();
}

bool is_promising(const Inquiry& inquiry) {
  const bool stated = inquiry.value() && !inquiry.property().switches_power;
  return proves_protocol(inquiry) || stated || inquiry.refused() || (inquiry.answered() && !inquiry.over());
}

}  // namespace

std::optional<bool> power_in(const Inquiry& inquiry) {
  const auto* on = inquiry.value() ? std::get_if<bool>(&*inquiry.value()) : nullptr;
  return on != nullptr && inquiry.property().switches_power ? std::optional{*on} : std::nullopt;
}

bool proves_protocol(const Inquiry& inquiry) {
  const auto& protocol = *inquiry.candidate().protocol;
  // Without a login, a file's driver objects only to the greeting of its other wiring.
  if (inquiry.rejection()) return protocol.has_login || !protocol.from_templates;
  // A refusal in a protocol's own framing proves that protocol, but any device may say "ERR".
  const bool framed = !has_plain_replies(protocol);
  return power_in(inquiry) || (framed && (inquiry.refused() || inquiry.value()));
}

void Prober::probe(const Candidate& candidate) {
  if (channel_.ensure_open()) listen(start_probe(candidate) + between_probes);
}

void Prober::probe_alone(const Candidate& candidate) {
  if (!channel_.ensure_open()) return;
  const auto wait = std::min(2 * (answer_time_ + between_probes), patience_with(candidate));
  listen(start_probe(candidate) + wait, [this] { return probes_.empty(); });
  probes_.clear();
  listen(channel_.now() + candidate.protocol->pacing.gap);
}

TimePoint Prober::start_probe(const Candidate& candidate) {
  const auto& protocol = *candidate.protocol;
  const auto& property = *find_property(protocol.properties, protocol.scan_rules.probe);
  if (starts_only_behind_line_ending(protocol)) channel_.end_line(protocol.wiring->syntax.terminator);
  auto& added = probes_.emplace_back(Probe{{candidate, property, channel_.greeting()}});
  const auto through = send(added.inquiry).value_or(channel_.now());
  added.expires = through + patience_with(candidate);
  return through;
}

void Prober::await_lead() {
  auto last_expiry = long_ago;
  for (const auto& open : probes_) last_expiry = std::max(last_expiry, open.expires);
  listen(last_expiry, [this, known = leads_.size()] { return leads_.size() > known; });
}

void Prober::rest() { listen(channel_.last_sent() + time_to_rest); }

void Prober::let_answers_pass() {
  const auto has_bare_replies = [](const Candidate& lead) { return has_plain_replies(*lead.protocol); };
  rest();
  if (std::ranges::any_of(leads_, has_bare_replies)) listen(channel_.last_sent() + most_patience_with_a_file);
}

void Prober::forget_probes() {
  probes_.clear();
  leads_.clear();
}

std::optional<Inquiry> Prober::ask(const Candidate& candidate, const std::string& property, int attempts) {
  probes_.clear();
  const auto& protocol = *candidate.protocol;
  const auto* row = find_property(protocol.properties, property);
  // An "ERR" that came after its question was given up would pass for the answer to the next.
  const auto patience = has_plain_replies(protocol) ? most_patience_with_a_file : patience_with(candidate);
  for (int attempt = 0; attempt < attempts && !channel_.stopped() && channel_.ensure_open(); ++attempt) {
    // Each inquiry starts with the handshake, or waits for a greeting that came too late to be known as one.
    if (protocol.is_on_lan() && protocol.has_login && channel_.greeting().empty() && !channel_.reconnect()) break;
    Inquiry inquiry{candidate, *row, channel_.greeting()};
    listen(channel_.last_sent() + inquiry.pause());
    for (auto deadline = long_ago; !inquiry.over() && channel_.is_open() && !channel_.stopped();) {
      if (const auto through = send(inquiry)) deadline = *through + patience;
      if (channel_.now() >= deadline) break;
      const auto bytes = channel_.receive(std::min(deadline, channel_.now() + between_probes));
      bytes.empty() ? inquiry.hear_silence() : inquiry.hear(bytes);
    }
    if (inquiry.answered() && !inquiry.rejection())
      answer_time_ = std::max(answer_time_, channel_.now() - channel_.last_sent());
    listen(channel_.now() + inquiry.pause());
    if (inquiry.over()) return inquiry;
    listen(channel_.last_sent() + protocol.pacing.resend_delay + inquiry.pause());
  }
  return std::nullopt;
}

void Prober::listen(TimePoint until, const std::function<bool()>& done) {
  do {
    const auto bytes = channel_.receive(std::min(until, channel_.now() + between_probes));
    probes_.remove_if([&](Probe& open) {
      bytes.empty() ? open.inquiry.hear_silence() : open.inquiry.hear(bytes);
      const bool lead = is_promising(open.inquiry);
      turned_away_ = turned_away_ || open.inquiry.rejection();
      if (lead) leads_.push_back(open.inquiry.candidate());
      return lead || open.expires <= channel_.now();
    });
  } while (channel_.now() < until && !channel_.stopped() && !(done && done()));
}

std::optional<TimePoint> Prober::send(Inquiry& inquiry) {
  const auto request = inquiry.take_request();
  return request ? std::optional{channel_.now() + channel_.send(*request)} : std::nullopt;
}

Duration Prober::patience_with(const Candidate& candidate) const {
  const auto& protocol = *candidate.protocol;
  const auto timeout = search_.tcp ? protocol.tcp_reply_timeout : protocol.serial_reply_timeout;
  return protocol.from_templates ? std::min(timeout, most_patience_with_a_file) : timeout;
}

}  // namespace d2m::scan
