#pragma once

#include "bridge/layers/telnet_client.hpp"
#include "bridge/scan/plan.hpp"
#include "bridge/scan/wire.hpp"

namespace d2m::scan {

/// Speaks telnet on a wire if the search says so, or as soon as the server turns out to.
class TelnetWire final : public Wire {
 public:
  TelnetWire(Wire& outside, const Search& search)
      : outside_{outside}, mode_{search.server_mode}, may_find_telnet_{search.tcp && mode_ == LineSettings::raw} {}

  /// With RFC 2217 the connection stays, since a server may turn away one that follows another closely.
  std::optional<std::string> open(PortSetting setting) override;
  bool is_open() const override { return outside_.is_open() && !(client_ && client_->breakdown()); }
  void send(ByteView bytes) override;
  Bytes receive(TimePoint until) override;
  TimePoint now() const override { return outside_.now(); }
  bool interrupted() const override { return outside_.interrupted(); }

  bool found_telnet() const { return may_find_telnet_ && mode_ == LineSettings::telnet; }
  std::string advice() const { return client_ && client_->advice() != nullptr ? *client_->advice() : ""; }

 private:
  std::optional<std::string> negotiate();
  void flush();

  Wire& outside_;
  LineSettings::Telnet mode_;
  bool may_find_telnet_;
  std::optional<telnet::Client> client_;
  telnet::Sniffer sniffer_;
  Bytes first_bytes_;  ///< until the sniffer has decided
};

}  // namespace d2m::scan
