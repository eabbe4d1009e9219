#pragma once

#include <ctime>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "drivers/crypto.hpp"
#include "drivers/exchange.hpp"
#include "model/property.hpp"

namespace d2m {

/// What a display has said about a property.
struct Reading {
  enum Kind {
    stated,
    changing,  ///< for power: it is on its way to this value
    unknown,   ///< it has the property, but no value at present
    missing,   ///< it does not have the property after all
    reshaped,  ///< its range or options differ from the table's
  };

  const Property* property;
  Value value;
  Kind kind = stated;
  std::shared_ptr<const Property> shape;
};

/// The display will not talk on this connection.
struct Rejection {
  enum Cause {
    login,
    busy,     ///< with other connections
    routine,  ///< the next connection may well work
  };
  std::string reason;
  Duration wait{};  ///< before the next connection; zero is routine too
  Cause cause = login;
};

/// Ways in which models frame one protocol differently.
struct Dialect {
  int id_digits = 2;       ///< lg
  bool group_byte = true;  ///< philips-sicp

  bool operator==(const Dialect&) const = default;
};

/// A checked value to write: a bool for a switch, a number in range for a level, a token of the table for a choice.
struct Change {
  const Property* property;
  Value value;
  bool continued = false;        ///< the previous write of this very change ended `unfinished`
  std::optional<Value> present;  ///< what the display has stated a moment ago, if it has
};

struct DriverOptions {
  int address = 1;
  bool alone = true;  ///< the only display on its line
  bool auto_notification = true;
  std::function<std::tm()> local_time;
  Dialect dialect;
  std::string password;
  std::string username;
  std::function<Bytes(std::size_t count)> random_bytes = secure_random_bytes;
};

/// One display's side of a protocol. It does no I/O and reads no clock.
///
/// The bridge runs one operation at a time, and may drop it between two exchanges. It repeats unanswered requests,
/// reads values back, follows standby and warm-up and learns which features a model lacks, so a driver does not.
class Driver {
 public:
  Driver(const PropertyTable& table, DriverOptions options) : table_{table}, options_{std::move(options)} {}
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  virtual ~Driver() = default;

  /// Reads one property, and reports it and whatever else the answer holds.
  virtual Step read(const Property& property) = 0;

  /// Writes one change, or several fields of one block. `ok` means acknowledged. The value asked for is not reported,
  /// since the read-back decides; any other value that the display states is.
  virtual Step write(const std::vector<Change>& changes) = 0;

  /// The one frame that makes this change on every display of the chain, if there is one. Answers are not awaited.
  virtual std::optional<Bytes> broadcast(const Change& /*change*/) const { return std::nullopt; }

  /// A routine read, which may fetch more at once than a read-back should.
  virtual Step poll(const Property& property) { return read(property); }

  /// Finds out whether a display that has not been answering is there, and reports its power.
  virtual Step probe() { return read(property("power")); }

  /// Runs when the display is first found on, and after each power-on or return to the line.
  virtual Step prepare() { return Outcome::ok; }

  /// A new connection has been made, and nothing has been sent or received on it.
  virtual void connected() {}
  /// Runs on each connection before any other exchange. Its answers do not prove that the display will obey.
  virtual Step greet() { return Outcome::ok; }
  /// A request as it goes out now, which may be on a later connection than it was made for. This is never logged.
  virtual Bytes seal(const Bytes& request) const { return request; }

  /// Takes a frame that answers no waiting request, and reports what it proves. True if this display sent it.
  virtual bool overhear(ByteView frame) = 0;

  std::vector<Reading> take_readings() { return std::exchange(readings_, {}); }
  std::optional<Rejection> take_rejection() { return std::exchange(rejection_, std::nullopt); }
  Duration take_pause() { return std::exchange(pause_, {}); }

 protected:
  /// The property must outlive the driver's display: a row of the table, or one that the driver owns.
  void report(const Property& about, Value value, Reading::Kind kind = Reading::stated) {
    // Filled in place: g++ 12 takes the move of a whole Reading for a use of uninitialised memory.
    auto& reading = readings_.emplace_back();
    reading.property = &about;
    reading.value = std::move(value);
    reading.kind = kind;
  }

  void reshape(const Property& about, Property shape) {
    readings_.push_back({&about, {}, Reading::reshaped, std::make_shared<const Property>(std::move(shape))});
  }
  /// Ends the connection. A request that was waiting is sent again on the next, if that is safe.
  void reject(Rejection rejection) { rejection_ = std::move(rejection); }

  /// Has the display left alone, for a reason that no exchange of ours gave.
  void pause(Duration length) { pause_ = length; }

  const PropertyTable& table() const { return table_; }
  const Property& property(std::string_view name) const { return *find_property(table_, name); }
  const DriverOptions& options() const { return options_; }

 private:
  const PropertyTable& table_;
  DriverOptions options_;
  std::vector<Reading> readings_;
  std::optional<Rejection> rejection_;
  Duration pause_{};
};

}  // namespace d2m
