#include "bridge/scan/inquiry.hpp"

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
  step_ = if_ok(driver_->greet(), [driver = driver_.get(), &property] { return driver->read(property); });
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
      step_ = std::exchange(step_.then, {})(std::exchange(parts_, {}));
    }
    for (auto& reading : driver_->take_readings()) {
      if (complete && reading.property == &property_ && reading.kind <= Reading::changing)
        value_ = std::move(reading.value);
    }
    if (auto rejection = driver_->take_rejection()) rejection_ = std::move(rejection);
  }
}

}  // namespace d2m::scan
