#pragma once

#include <memory>

#include "bridge/core/line.hpp"
#include "bridge/layers/secured_mode.hpp"
#include "bridge/layers/telnet_parser.hpp"

namespace d2m {

/// Stands between a Line and its real port, and puts the layer that the settings ask for on each connection. The line
/// hears that the port is open only when that layer is ready.
class Conduit final : public Port {
 public:
  /// Neither is used before the first call.
  Conduit(Line& line, Port& outside) : line_{line}, outside_{outside} {}

  void open() override { outside_.open(); }
  void close() override;
  void write(ByteView bytes) override;
  void wake(const WakeOnLan& target) override { outside_.wake(target); }

  // In place of the line's own.
  void opened(TimePoint now);
  void closed(const std::string& reason, TimePoint now);
  void received(ByteView bytes, TimePoint now);
  TimePoint advance(TimePoint now);

 private:
  std::unique_ptr<Layer> make_layer(TimePoint now);
  void follow_layer(TimePoint now);
  void hand_over(ByteView data, TimePoint now);
  void give_up(const Breakdown& breakdown, TimePoint now);

  Line& line_;
  Port& outside_;
  std::unique_ptr<Layer> layer_;
  secured::History history_;
  telnet::Sniffer sniffer_;
};

}  // namespace d2m
