#pragma once

#include "drivers/exchange.hpp"
#include "drivers/lg/framing.hpp"

namespace d2m::lg {

/// How the data of a reply, after any sub-command, is recognised and used.
struct Expected {
  std::function<bool(ByteView data)> fits;
  std::function<Step(ByteView data)> take;
  bool anonymous = false;  ///< another command's reply can look the same
};

struct Setting {
  std::string code;
  Bytes data;
  /// Whether another byte in the acknowledgement means the same as the one sent.
  std::function<bool(int byte)> equivalent;
  bool readable = true;
  bool repeatable = true;
  bool anonymous = false;
  Duration quiet_after{};
};

/// The reads and writes of one display. A refusal or silence ends each with its outcome.
class Requests {
 public:
  Requests(int id, int id_digits) : id_{id}, id_digits_{id_digits} {}

  Step get(const std::string& code, Expected expected, const Bytes& query = "ff") const;
  /// It ends `ok` only on an acknowledgement that repeats the data.
  Step set(const Setting& setting) const;

 private:
  /// `judge` gets the data of each accepting reply that has this display's id, the letter and any sub-command.
  Exchange exchange(const std::string& code, ByteView data, std::function<Match(ByteView)> judge) const;

  int id_;
  int id_digits_;
};

/// The display has answered, and has not said that it is merely busy.
inline bool is_declined(const Outcome& outcome) {
  return outcome.status == Outcome::refused || outcome.status == Outcome::unsupported;
}

}  // namespace d2m::lg
