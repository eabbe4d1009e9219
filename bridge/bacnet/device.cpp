#include "bridge/bacnet/device.hpp"

#include <spdlog/spdlog.h>

namespace d2m::bacnet {

Device::Device(BacnetSettings settings, Site& site, Attachment attachment, std::function<void()> on_status)
    : settings_{std::move(settings)},
      agenda_{site.agenda()},
      attachment_{std::move(attachment)},
      tally_{{attachment_.address, settings_.device_instance, settings_.bbmd ? std::optional{false} : std::nullopt},
             agenda_,
             std::move(on_status)},
      objects_{site,
               {.changed = [this](const Owner& owner) { subscriptions_.changed(owner); },
                .rebuilt = [this] { subscriptions_.objects_rebuilt(); }}},
      subscriptions_{objects_, agenda_, {ObjectType::device, settings_.device_instance}, attachment_.send, [this] {
                       tally_.set_subscriptions(subscriptions_.size());
                     }} {
  if (settings_.bbmd)
    foreign_.emplace(*settings_.bbmd, agenda_, attachment_.send,
                     [this](bool registered) { registration_changed(registered); });
  agenda_.after(0s, [this] {
    for (const auto& all : attachment_.broadcasts)
      attachment_.send(all, global_broadcast(LinkFunction::broadcast, i_am()));
  });
}

void Device::registration_changed(bool registered) {
  tally_.set_registered(registered);
  if (registered && communication() == Communication::enabled)
    attachment_.send(*settings_.bbmd, global_broadcast(LinkFunction::distribute_broadcast, i_am()));
}

void Device::receive(const Ipv4Endpoint& sender, ByteView datagram) {
  const auto frame = decode_link(datagram);
  if (!frame || !take(sender, *frame)) tally_.dropped();
}

/// False if it is malformed. What is merely meant for others is routine on a building's network.
bool Device::take(const Ipv4Endpoint& sender, const LinkFrame& frame) {
  if (frame.function == LinkFunction::result) {
    if (foreign_) foreign_->answered(sender, frame.body);
    return true;
  }
  if (const auto refusal = refusal_of(frame.function)) {
    attachment_.send(sender, *refusal);
    return true;
  }
  const auto packet = decode_packet(frame, sender);
  if (packet && packet->apdu.empty()) return true;
  const auto apdu = packet ? decode_apdu(packet->apdu) : std::nullopt;
  if (!apdu) return false;
  const auto& from = packet->from;
  if (apdu->type == ApduType::unconfirmed) return take_unconfirmed(from, *apdu);
  // This also keeps a forwarded frame, whose origin anybody can make up, from passing for a writer's.
  if (packet->broadcast) return false;

  if (apdu->type == ApduType::confirmed) {
    take_confirmed(from, *apdu);
  } else if (apdu->from_server) {
    subscriptions_.answered(from.peer, apdu->invoke_id);
  } else if (apdu->type == ApduType::segment_ack) {
    transfers_.acknowledged(from.peer, *apdu);
  } else {
    transfers_.aborted(from.peer, apdu->invoke_id);
  }
  return true;
}

bool Device::take_unconfirmed(const Route& from, const Apdu& request) {
  std::optional<Bytes> answer;
  try {
    const Unconfirmed service{request.service};
    if (service == Unconfirmed::who_is && decode_who_is(request.data).contains(settings_.device_instance))
      answer = i_am();
    if (service == Unconfirmed::who_has) answer = i_have(decode_who_has(request.data));
  } catch (const Malformed&) {
    return false;
  }
  if (!answer || communication() == Communication::disabled) return true;
  tally_.request(from.peer.address.host);
  reply(from, *answer);
  return true;
}

void Device::take_confirmed(const Route& from, const Apdu& request) {
  const bool is_control = Confirmed{request.service} == Confirmed::device_communication_control;
  if ((communication() == Communication::disabled && !is_control) || transfers_.is_repeat(from.peer, request)) return;
  const auto host = from.peer.address.host;
  tally_.request(host);
  const auto refuse = [&](const Bytes& apdu, const char* name) {
    tally_.error(host, request.service, name);
    reply(from, apdu);
  };
  if (request.segmented)
    return refuse(abort_reply(request, segmentation_not_supported), segmentation_not_supported.name);
  try {
    auto outcome = serve(from.peer, request);
    if (outcome.refusal) return refuse(error_reply(request, outcome.data), outcome.refusal->name);
    if (outcome.data.empty()) return reply(from, simple_ack(request));
    if (const auto why = transfers_.answer(from, request, std::move(outcome.data)))
      refuse(abort_reply(request, *why), why->name);
  } catch (const Malformed& why) {
    refuse(reject_reply(request, why), why.name);
  }
}

Outcome Device::serve(const Peer& peer, const Apdu& request) {
  const auto data = request.data;
  switch (Confirmed{request.service}) {
    case Confirmed::read_property: return read_property(properties_, data, Transfers::room_for(request));
    case Confirmed::read_property_multiple: return read_multiple(properties_, data, Transfers::room_for(request));
    case Confirmed::write_property: return write_property(properties_, objects_, data, admits_writer(peer));
    case Confirmed::write_property_multiple: return write_multiple(properties_, objects_, data, admits_writer(peer));
    case Confirmed::subscribe_cov: return outcome_of(subscriptions_.subscribe(peer, decode_subscribe(data)));
    case Confirmed::device_communication_control: return control_communication(peer, data);
    default: throw Malformed{unrecognized_service};
  }
}

bool Device::admits_writer(const Peer& peer) {
  const auto host = peer.address.host;
  if (std::ranges::any_of(settings_.writers, [host](const Ipv4Network& network) { return network.contains(host); }))
    return true;
  tally_.stranger_wrote(host);
  return false;
}

Outcome Device::control_communication(const Peer& peer, ByteView data) {
  const auto control = decode_control(data);
  if (!admits_writer(peer)) return outcome_of(service_request_denied);
  if (control.state != communication()) {
    constexpr std::array deeds{"enabled communication", "disabled communication", "disabled notifications"};
    spdlog::info("BACnet client {} has {}", dotted(peer.address.host),
                 deeds.at(static_cast<std::size_t>(control.state)));
  }
  controlled_ = control.state;
  control_ends_ = control.minutes == 0 ? never : agenda_.now() + 1min * control.minutes;
  subscriptions_.keep_quiet_until(controlled_ == Communication::enabled ? long_ago : control_ends_);
  return {};
}

Bytes Device::i_am() const {
  Writer data;
  data.object(properties_.device()).whole(largest_apdu).enumerated(segmented_transmit).whole(settings_.vendor_id);
  return unconfirmed_request(Unconfirmed::i_am, data.bytes);
}

std::optional<Bytes> Device::i_have(const WhoHas& question) const {
  const auto device = properties_.device();
  const auto& directory = objects_.directory();
  const auto object = question.object ? directory.find(*question.object) : directory.find(question.name);
  const bool is_device = question.object ? question.object == device : question.name == settings_.device_name;
  if (!question.range.contains(device.instance) || (!object && !is_device)) return std::nullopt;
  Writer data;
  data.object(device).object(object ? object->id() : device).text(object ? object->name() : settings_.device_name);
  return unconfirmed_request(Unconfirmed::i_have, data.bytes);
}

}  // namespace d2m::bacnet
