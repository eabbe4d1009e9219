#pragma once

#include <array>

#include "bridge/layers/com_port.hpp"
#include "bridge/layers/layer.hpp"
#include "bridge/layers/telnet_parser.hpp"

namespace d2m::telnet {

/// Carries any bytes unchanged through a serial server in telnet mode.
class Client final : public Layer {
 public:
  /// Further requests about one option are ignored, so that no peer can keep a negotiation going.
  static constexpr int most_answers_per_option = 8;

  /// With `port`, it is ready only when the server has confirmed those settings.
  Client(const std::optional<ComPort>& port, TimePoint now);

  void receive(ByteView bytes, TimePoint now) override;
  void send(ByteView data) override;
  void time_out(TimePoint now) override;
  const std::string* advice() const override;

  /// Asks for other settings on the same connection.
  void change_port(const ComPort& port, TimePoint now);

 private:
  enum class Stance { off, asked, on, refused };
  /// Each end does or does not use an option in what it sends.
  struct Ends {
    Stance ours = Stance::off;
    Stance theirs = Stance::off;
  };

  void pass_on(ByteView data);
  void negotiate(std::uint8_t verb, std::uint8_t option);
  bool answer(std::uint8_t verb, std::uint8_t option);
  Ends* ends_of(std::uint8_t option);
  void follow_port();

  Parser parser_;
  Ends binary_{Stance::asked, Stance::asked};
  Ends no_go_ahead_;
  Ends com_port_;
  std::optional<ComPort> port_;
  std::array<std::uint8_t, 256> answers_{};  ///< by option
  bool port_requested_ = false;
  bool peer_negotiates_ = false;
  bool after_carriage_return_ = false;
};

}  // namespace d2m::telnet
