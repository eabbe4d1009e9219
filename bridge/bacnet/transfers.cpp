#include "bridge/bacnet/transfers.hpp"

#include <algorithm>

namespace d2m::bacnet {
namespace {

constexpr std::size_t widest_window = 16;

}  // namespace

std::size_t Transfers::room_for(const Apdu& request) {
  if (!request.takes_segments) return request.largest_reply - ack_header_size;
  return (request.most_segments == 0 ? most_segments : request.most_segments) *
         (request.largest_reply - segment_header_size);
}

std::optional<Aborted> Transfers::answer(const Route& to, const Apdu& request, Bytes data) {
  if (data.size() + ack_header_size <= request.largest_reply) {
    send_(to.peer.address, unicast(to, complex_ack(request, data)));
    return std::nullopt;
  }
  if (!request.takes_segments) return segmentation_not_supported;
  if (data.size() > room_for(request)) return buffer_overflow;
  const auto same_host = [&](const auto& other) { return other.first.first.address.host == to.peer.address.host; };
  if (running_.size() == most_transfers || std::ranges::count_if(running_, same_host) == most_transfers_per_host)
    return out_of_resources;
  const Key key{to.peer, request.invoke_id};
  send_window(key, running_[key] = {to.priority, request.service, Bytes{request.data}, std::move(data),
                                    request.largest_reply - segment_header_size});
  return std::nullopt;
}

bool Transfers::is_repeat(const Peer& peer, const Apdu& request) {
  const auto found = running_.find({peer, request.invoke_id});
  if (found == running_.end()) return false;
  if (found->second.service == request.service && found->second.request == request.data) return true;
  running_.erase(found);
  return false;
}

void Transfers::acknowledged(const Peer& peer, const Apdu& ack) {
  const auto found = running_.find({peer, ack.invoke_id});
  if (found == running_.end()) return;
  auto& transfer = found->second;
  // Answering a duplicate would double every segment from then on. If the window's first was lost, the timer mends it.
  if (ack.sequence < transfer.first || ack.sequence >= transfer.end_of_window()) return;
  transfer.first = ack.sequence + 1U;
  if (transfer.first == transfer.count()) {
    running_.erase(found);
    return;
  }
  transfer.window = std::clamp<std::size_t>(ack.window, 1, widest_window);
  transfer.repeats = 0;
  send_window(found->first, transfer);
}

void Transfers::send_window(const Key& key, Transfer& transfer) {
  const auto& [peer, invoke_id] = key;
  for (auto sequence = transfer.first; sequence < transfer.end_of_window(); ++sequence) {
    const auto part = ByteView{transfer.data}.substr(sequence * transfer.per_segment, transfer.per_segment);
    const auto apdu =
        segment(invoke_id, transfer.service, sequence, widest_window, sequence + 1 < transfer.count(), part);
    send_(peer.address, unicast({peer, transfer.priority}, apdu, true));
  }
  transfer.repeat_at = agenda_.now() + segment_timeout;
  alarm_.ring_by(transfer.repeat_at);
}

void Transfers::repeat() {
  const auto now = agenda_.now();
  std::erase_if(running_, [now](const auto& entry) {
    return entry.second.repeat_at <= now && entry.second.repeats == apdu_retries;
  });
  for (auto& [key, transfer] : running_) {
    if (transfer.repeat_at <= now) {
      ++transfer.repeats;
      send_window(key, transfer);
    }
    alarm_.ring_by(transfer.repeat_at);
  }
}

}  // namespace d2m::bacnet
