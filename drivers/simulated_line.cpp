#include "drivers/simulated_line.hpp"

#include <algorithm>
#include <array>

namespace d2m {
namespace {

constexpr Duration patience_with_junk = 2s;
constexpr Duration between_split_bytes = 2ms;
constexpr std::size_t most_outputs = 4096;

}  // namespace

const std::vector<std::string>& fault_names() {
  static const std::vector<std::string> names{"drop", "delay",   "duplicate",  "corrupt", "split", "echo",
                                              "junk", "silence", "disconnect", "prompt",  "busy",  "sloppy"};
  return names;
}

SimulatedLine::SimulatedLine(const Protocol& protocol, std::uint64_t seed)
    : protocol_{protocol}, framer_{protocol.scan_request}, random_{seed} {}

SimulatedDisplay& SimulatedLine::add(SimulatorOptions options) {
  options.dialect = protocol_.dialect;
  return *displays_.emplace_back(protocol_.make_simulator(protocol_.properties, std::move(options)));
}

SimulatedDisplay* SimulatedLine::find(int address) {
  const auto found = std::ranges::find(displays_, address, &SimulatedDisplay::address);
  return found == displays_.end() ? nullptr : found->get();
}

void SimulatedLine::receive(ByteView bytes, TimePoint now) {
  framer_.append(bytes);
  junk_noticed_at_ = now + patience_with_junk;
  while (const auto request = framer_.next()) {
    answer(*request, now);
    if (!framer_.holds_bytes()) junk_noticed_at_ = never;
  }
}

void SimulatedLine::change_at_panel(SimulatedDisplay& display, const Property& property, Value value, TimePoint now) {
  emit(display.change_at_panel(property, std::move(value), now), now);
}

void SimulatedLine::reset(TimePoint now) {
  framer_.clear();
  outputs_.clear();
  junk_noticed_at_ = never;
  for (const auto& display : displays_) emit(display->greeting(), now);
}

TimePoint SimulatedLine::next_output() const {
  return std::min(junk_noticed_at_, outputs_.empty() ? never : outputs_.front().at);
}

std::optional<SimulatedLine::Output> SimulatedLine::take_output(TimePoint now) {
  if (junk_noticed_at_ <= now) {
    junk_noticed_at_ = never;
    framer_.clear();
    for (const auto& display : displays_) emit(display->answer_junk(), now);
  }
  if (outputs_.empty() || outputs_.front().at > now) return std::nullopt;
  auto output = std::move(outputs_.front());
  outputs_.pop_front();
  return output;
}

bool SimulatedLine::strikes(Fault fault) {
  const auto rate = rates_.find(fault);
  return rate != rates_.end() && static_cast<double>(random_() % 1000000) < rate->second * 1e6;
}

void SimulatedLine::answer(const Bytes& request, TimePoint now) {
  auto at = now + wire_time(request.size());
  if (strikes(Fault::echo)) emit(request, now);
  if (strikes(Fault::prompt) && !displays_.empty()) emit(displays_.front()->behind_prompt(request), now);
  if (strikes(Fault::silence)) return;

  Bytes reply;
  const bool busy = strikes(Fault::busy);
  const bool sloppy = strikes(Fault::sloppy);
  for (const auto& display : displays_) {
    auto own = busy ? display->refuse_for_now(request) : Bytes{};
    if (own.empty()) own = display->receive(request, now);
    reply += sloppy && !own.empty() ? display->reworded(std::move(own)) : own;
  }
  if (strikes(Fault::drop)) reply.clear();
  if (strikes(Fault::corrupt) && !reply.empty()) {
    // A UART hands over a byte with a framing error as 00 or FF.
    auto& byte = reply[random_() % reply.size()];
    byte = byte == '\xFF' ? '\0' : '\xFF';
  }
  if (strikes(Fault::duplicate)) reply += reply;
  if (strikes(Fault::junk)) {
    const std::array<Bytes, 4> kinds{Bytes(3, '\0'), "\xFF\xFE\xFF", "Serial server ready\r\n",
                                     reply.substr(0, 1 + random_() % 3)};
    reply.insert(0, kinds.at(random_() % kinds.size()));
  }
  if (strikes(Fault::delay)) at += delay_;

  const auto piece = strikes(Fault::split) ? 1 : reply.size();
  for (std::size_t i = 0; i < reply.size(); i += piece) {
    emit(reply.substr(i, piece), at + between_split_bytes * static_cast<int>(i));
  }
  if (strikes(Fault::disconnect)) outputs_.push_back({outputs_.empty() ? at : outputs_.back().at, {}, true});
}

/// Bytes cannot overtake each other on a cable.
void SimulatedLine::emit(Bytes bytes, TimePoint earliest) {
  if (bytes.empty() || outputs_.size() >= most_outputs) return;
  const auto at = std::max(earliest, outputs_.empty() ? earliest : outputs_.back().at) + wire_time(bytes.size());
  outputs_.push_back({at, std::move(bytes)});
}

Duration SimulatedLine::wire_time(std::size_t bytes) const {
  return baud_ == 0 ? 0s : Duration{1s} * static_cast<int>(bytes) * 10 / baud_;
}

}  // namespace d2m
