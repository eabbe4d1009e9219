#pragma once

#include "drivers/exchange.hpp"
#include "drivers/nec/framing.hpp"

namespace d2m::nec {

/// What every parameter's reply holds.
struct Parameter {
  std::int64_t maximum;
  std::int64_t value;
};

struct Manner {
  Duration quiet_after{};
  bool repeatable = true;
};

/// The reads and writes of one monitor. A refusal or silence ends each with its outcome.
class Requests {
 public:
  using TakeBody = std::function<Step(ByteView body)>;

  explicit Requests(int id) : id_{id} {}

  Step get(const std::string& code, std::function<Step(const Parameter&)> take) const;
  /// The body is the code and the value. It ends `ok` only on a reply that repeats both.
  Step set(const std::string& body, Manner manner = {}) const;
  /// A command of type A. `take` gets a reply that has all of its documented fields. Throws for an unknown command.
  Step command(const std::string& body, TakeBody take = {}, Manner manner = {}) const;

 private:
  Step explain_null_message() const;

  int id_;
};

}  // namespace d2m::nec
