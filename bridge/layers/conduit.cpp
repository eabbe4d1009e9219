#include "bridge/layers/conduit.hpp"

#include <spdlog/spdlog.h>

#include "bridge/layers/telnet_client.hpp"
#include "drivers/file_protocol/file_protocol.hpp"

namespace d2m {
namespace {

/// Whether a telnet negotiation would be a serial server's, and not that of the display's own port.
bool should_be_raw(const LineSettings& line) {
  if (!line.tcp || line.server_mode != LineSettings::raw) return false;
  const auto& protocol = *line.protocol;
  return !protocol.wiring || !protocol.wiring->syntax.telnet || protocol.tcp_port != line.tcp->port;
}

}  // namespace

void Conduit::close() {
  layer_.reset();
  outside_.close();
}

void Conduit::write(ByteView bytes) {
  if (!layer_) return outside_.write(bytes);
  layer_->send(bytes);
  outside_.write(layer_->take_output());
}

void Conduit::opened(TimePoint now) {
  sniffer_ = {};
  layer_ = make_layer(now);
  layer_ ? follow_layer(now) : line_.opened(now);
}

void Conduit::closed(const std::string& reason, TimePoint now) {
  const auto layer = std::move(layer_);
  if (!layer || layer->ready()) return line_.closed(reason, now);
  layer->cut_off(now);
  give_up(layer->breakdown().value_or(Breakdown{Link::port_busy, Connection::before_any_reply(reason)}), now);
}

void Conduit::received(ByteView bytes, TimePoint now) {
  if (!layer_) return hand_over(bytes, now);
  layer_->receive(bytes, now);
  follow_layer(now);
}

TimePoint Conduit::advance(TimePoint now) {
  if (layer_ && layer_->deadline() <= now) {
    layer_->time_out(now);
    follow_layer(now);
  }
  const auto next = line_.advance(now);
  return layer_ ? std::min(next, layer_->deadline()) : next;
}

std::unique_ptr<Layer> Conduit::make_layer(TimePoint now) {
  const auto& settings = line_.settings();
  if (settings.server_mode == LineSettings::rfc2217)
    return std::make_unique<telnet::Client>(telnet::ComPort{settings.baud, settings.format}, now);
  if (settings.server_mode == LineSettings::telnet) return std::make_unique<telnet::Client>(std::nullopt, now);
  if (!settings.protocol->has_secured_mode || line_.displays().empty()) return nullptr;
  // The configuration gives the line's PIN to each of its displays.
  const auto& pin = line_.displays().front().settings().password;
  return pin.empty() ? nullptr : std::make_unique<secured::Client>(pin, history_, now);
}

void Conduit::follow_layer(TimePoint now) {
  if (const auto output = layer_->take_output(); !output.empty()) outside_.write(output);
  if (layer_->ready()) {
    if (!line_.connection().is_open()) line_.opened(now);
    if (line_.settings().server_mode != LineSettings::raw) line_.connection().advise(layer_->advice());
    if (const auto data = layer_->take_data(); !data.empty()) hand_over(data, now);
  }
  // A copy, since giving up destroys the layer.
  if (layer_->breakdown()) give_up(Breakdown{*layer_->breakdown()}, now);
}

/// The line goes on after the advice, because text protocols work through such a server all the same.
void Conduit::hand_over(ByteView data, TimePoint now) {
  if (sniffer_.verdict() == telnet::Sniffer::undecided && should_be_raw(line_.settings())) {
    static const std::string advice =
        "the serial server is in telnet mode, which alters binary data; write telnet:// or rfc2217:// in place of "
        "tcp://, or set the server to raw TCP";
    const auto verdict = sniffer_.hear(data);
    if (verdict != telnet::Sniffer::undecided)
      line_.connection().advise(verdict == telnet::Sniffer::speaks_telnet ? &advice : nullptr);
  }
  line_.received(data, now);
}

void Conduit::give_up(const Breakdown& breakdown, TimePoint now) {
  auto& connection = line_.connection();
  if (breakdown.link == Link::ok) {
    spdlog::debug("{}: {}; reconnecting", line_.settings().port, breakdown.reason);
    return connection.hang_up(now);
  }
  close();
  if (connection.is_open()) return line_.closed(breakdown.reason, now);
  if (breakdown.barred_until > now) connection.bar(breakdown.reason, breakdown.barred_until);
  line_.open_failed(breakdown.link, breakdown.reason, now);
}

}  // namespace d2m
