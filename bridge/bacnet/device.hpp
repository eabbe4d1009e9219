#pragma once

#include "bridge/bacnet/access.hpp"
#include "bridge/bacnet/foreign_device.hpp"
#include "bridge/bacnet/tally.hpp"
#include "bridge/bacnet/transfers.hpp"

namespace d2m::bacnet {

/// How the device is attached to its network.
struct Attachment {
  Ipv4Endpoint address;
  std::vector<Ipv4Endpoint> broadcasts;  ///< none on loopback
  Send send;
};

/// The BACnet front end: everything between the site and the socket. It does no I/O and has no clock of its own.
class Device {
 public:
  /// It adds itself to the site's listeners.
  Device(BacnetSettings settings, Site& site, Attachment attachment, std::function<void()> on_status);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  void receive(const Ipv4Endpoint& sender, ByteView datagram);
  const BacnetStatus& status() const { return tally_.status(); }

 private:
  bool take(const Ipv4Endpoint& sender, const LinkFrame& frame);
  bool take_unconfirmed(const Route& from, const Apdu& request);
  void take_confirmed(const Route& from, const Apdu& request);
  Outcome serve(const Peer& peer, const Apdu& request);
  bool admits_writer(const Peer& peer);
  Outcome control_communication(const Peer& peer, ByteView data);
  Communication communication() const { return agenda_.now() < control_ends_ ? controlled_ : Communication::enabled; }
  Bytes i_am() const;
  std::optional<Bytes> i_have(const WhoHas& question) const;
  void registration_changed(bool registered);
  void reply(const Route& to, ByteView apdu) const { attachment_.send(to.peer.address, unicast(to, apdu)); }

  BacnetSettings settings_;
  Agenda& agenda_;
  Attachment attachment_;
  Tally tally_;
  Objects objects_;
  Subscriptions subscriptions_;
  Properties properties_{settings_, objects_, subscriptions_};
  Transfers transfers_{agenda_, attachment_.send};
  std::optional<ForeignDevice> foreign_;
  Communication controlled_ = Communication::enabled;
  TimePoint control_ends_ = never;
};

}  // namespace d2m::bacnet
