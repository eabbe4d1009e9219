#include "bridge/scan/telnet_wire.hpp"

namespace d2m::scan {

std::optional<std::string> TelnetWire::open(PortSetting setting) {
  std::optional<telnet::ComPort> port;
  if (mode_ == LineSettings::rfc2217) port.emplace(setting.baud, setting.format);
  if (port && client_ && is_open()) {
    client_->change_port(*port, now());
    return negotiate();
  }
  client_.reset();
  sniffer_ = {};
  first_bytes_.clear();
  if (auto fault = outside_.open(setting)) return fault;
  if (mode_ == LineSettings::raw) return std::nullopt;
  client_.emplace(port, now());
  return negotiate();
}

std::optional<std::string> TelnetWire::negotiate() {
  for (flush(); !client_->ready() && !client_->breakdown(); flush()) {
    if (interrupted()) return "interrupted";
    if (!outside_.is_open()) return "the peer closed the connection; another program may be using the port";
    client_->receive(outside_.receive(client_->deadline()), now());
    if (client_->deadline() <= now()) client_->time_out(now());
  }
  return client_->breakdown() ? std::optional{client_->breakdown()->reason} : std::nullopt;
}

void TelnetWire::send(ByteView bytes) {
  if (!client_) return outside_.send(bytes);
  client_->send(bytes);
  flush();
}

Bytes TelnetWire::receive(TimePoint until) {
  // What came during the negotiation is still there.
  if (auto early = client_ ? client_->take_data() : Bytes{}; !early.empty()) return early;
  auto bytes = outside_.receive(until);
  if (client_) {
    client_->receive(bytes, now());
    flush();
    return client_->take_data();
  }
  if (!may_find_telnet_ || sniffer_.verdict() != telnet::Sniffer::undecided) return bytes;
  first_bytes_ += bytes;
  if (sniffer_.hear(bytes) != telnet::Sniffer::speaks_telnet) return bytes;
  mode_ = LineSettings::telnet;
  client_.emplace(std::nullopt, now()).receive(first_bytes_, now());
  negotiate();
  return client_->take_data();
}

void TelnetWire::flush() {
  if (const auto output = client_->take_output(); !output.empty()) outside_.send(output);
}

}  // namespace d2m::scan
