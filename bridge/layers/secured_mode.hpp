#pragma once

#include "bridge/layers/layer.hpp"
#include "bridge/layers/tls_session.hpp"

// Samsung's secured mode: a greeting in plain text, then TLS, then a PIN and its verdict.
namespace d2m::secured {

/// What a line remembers from one connection to the next.
struct History {
  enum Manner : std::uint8_t { unknown, plain, greets };
  Manner manner = unknown;
  bool pin_has_passed = false;
  std::uint8_t unanswered_pins = 0;  ///< in a row
};

/// Sends the PIN once, and only within TLS. A display that does not greet is spoken to in plain text.
class Client final : public Layer {
 public:
  Client(std::string pin, History& history, TimePoint now);

  void receive(ByteView bytes, TimePoint now) override;
  void send(ByteView data) override;
  void time_out(TimePoint now) override;
  void cut_off(TimePoint now) override;

 private:
  enum class Stage { greeting, plain, handshake, verdict, secured };

  void await_greeting(ByteView bytes, TimePoint now);
  void decrypt(ByteView bytes, TimePoint now);
  void await_verdict(ByteView text, TimePoint now);
  void give_up_on_pin(TimePoint now);

  std::string pin_;
  History& history_;
  Stage stage_ = Stage::greeting;
  Bytes held_;  ///< the start of the greeting or the verdict
  std::optional<TlsSession> tls_;
};

/// What a simulated display remembers from one connection to the next.
struct Lock {
  /// So many wrong PINs in a row block it for good. How many a real display takes is not known.
  static constexpr int most_wrong_pins = 5;

  std::string pin;
  int wrong_pins = 0;
};

/// The display's end, for the simulator. After a refusal it is deaf until the client hangs up.
class Server final : public Layer {
 public:
  explicit Server(Lock& lock);

  void receive(ByteView bytes, TimePoint now) override;
  void send(ByteView data) override;

 private:
  void judge(ByteView pin);

  Lock& lock_;
  TlsSession tls_{TlsSession::server};
  bool judged_ = false;
};

}  // namespace d2m::secured
