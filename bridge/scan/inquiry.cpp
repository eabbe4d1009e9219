#include "bridge/scan/inquiry.hpp"

#include <array>

#include "bridge/scan/greeting.hpp"
#include "drivers/file_protocol/file_protocol.hpp"
#include "model/text.hpp"

namespace d2m::scan {

Inquiry::Inquiry(Candidate candidate, const Property& property, ByteView greeting)
    : candidate_{std::move(candidate)},
      property_{property},
      driver_{candidate_.protocol->make_driver(candidate_.protocol->properties,
                                               {.address = candidate_.address, .dialect = candidate_.dialect})},
      framer_{candidate_.protocol->scan_reply} {
  for (const auto* model : models_of(*candidate_.protocol)) pause_ = std::max(pause_, model->pacing.gap);
  driver_->connected();
  hear(greeting);
  framer_.clear();
  step_ = if_ok(driver_->greet(), [driver = driver_.get(), admitted = admitted_, &property] {
    *admitted = true;
    return driver->read(property);
  });
  stop_before_login();
}

void Inquiry::stop_before_login() {
  const auto& protocol = *candidate_.protocol;
  if (over() || *admitted_ || step_.exchange->request.empty() || !greets_first(protocol)) return;
  rejection_ = {std::string{"the scan has not logged in; if the display has a password, set "} +
                (protocol.has_username ? "username and password" : "password") + " for it"};
}

std::optional<Bytes> Inquiry::take_request() {
  if (over() || std::exchange(sent_, true)) return std::nullopt;
  auto request = driver_->seal(step_.exchange->request);
  framer_.expect_echo(request);
  pause_ = std::max(pause_, step_.exchange->quiet_after);
  return request;
}

void Inquiry::hear(ByteView bytes) {
  framer_.append(bytes);
  take_frames();
}

void Inquiry::hear_silence() {
  while (framer_.skip_false_start()) take_frames();
}

bool Inquiry::refused() const {
  return !step_.exchange &&
         lists(std::array{Outcome::refused, Outcome::not_now, Outcome::unsupported}, step_.outcome.status);
}

bool Inquiry::answered_to_the_letter() const {
  if (!candidate_.protocol->from_templates || !value_) return false;
  const auto& syntax = candidate_.protocol->wiring->syntax;
  const auto line = syntax.line_of_reply(answer_, candidate_.address).value_or("");
  auto replies = file_protocol::details_of(property_).other_replies;
  replies.push_back(property_.reply_code);
  return std::ranges::any_of(replies, [&](const std::string& reply) {
    const auto code = syntax.pattern(reply, candidate_.address).match(line);
    return code && std::ranges::count(file_protocol::read_codes_of(property_), *code, &Option::code) > 0;
  });
}

void Inquiry::take_frames() {
  while (const auto frame = framer_.next()) {
    const auto match = sent_ && !over() ? step_.exchange->match(*frame, parts_) : Match::no;
    if (match == Match::no) {
      driver_->overhear(*frame);
    } else {
      parts_.push_back(*frame);
    }
    const bool complete = match == Match::last || match == Match::garbled;
    if (complete) {
      sent_ = false;
      answered_ = true;
      answer_ = *frame;
      step_ = std::exchange(step_.then, {})(std::exchange(parts_, {}));
    }
    for (auto& reading : driver_->take_readings()) {
      if (complete && reading.property == &property_ && reading.kind <= Reading::changing)
        value_ = std::move(reading.value);
    }
    if (auto rejection = driver_->take_rejection()) rejection_ = std::move(rejection);
    if (complete) stop_before_login();
  }
}

}  // namespace d2m::scan
