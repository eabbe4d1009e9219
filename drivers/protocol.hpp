#pragma once

#include <memory>
#include <optional>
#include <string>

#include "drivers/driver.hpp"
#include "drivers/framer.hpp"
#include "drivers/simulated_display.hpp"

namespace d2m {

namespace file_protocol {
struct Wiring;
}

/// A vendor's rules on when a display may be sent a request. Zero means no rule.
struct Pacing {
  Duration gap{};           ///< between an answer and the next request
  Duration resend_delay{};  ///< between an unanswered request and the next
  int burst = 0;            ///< requests that may follow each other without a pause
  int poll_burst = 0;       ///< how far into a burst polls may go, leaving the rest to commands
  Duration burst_pause{};
};

struct Addressing {
  int lowest = 1;
  int highest = 1;
  std::optional<int> lone;  ///< an address outside the range that serves a display alone on its line
  bool none = false;        ///< frames carry no address, so a line takes one display
  int usual = 1;            ///< of a display that is given none
};

/// How a serial port frames one character.
struct CharacterFormat {
  enum Parity { none, even, odd };
  int data_bits = 8;
  Parity parity = none;
  int stop_bits = 1;

  bool operator==(const CharacterFormat&) const = default;
  /// With the start bit.
  int bits() const { return 1 + data_bits + (parity == none ? 0 : 1) + stop_bits; }
};

/// How a scan looks for a protocol's displays.
struct ScanRules {
  std::string probe = "power";           ///< the property that is read to find one
  std::vector<std::string> look_alikes;  ///< protocols whose displays may answer that read too
  std::string tell_by;                   ///< a property that its look-alikes do not state
  bool only_where_usual = false;  ///< at other baud rates and TCP ports, the probe goes out only if it is asked for
};

/// Everything that the bridge knows about a protocol.
struct Protocol {
  std::string name;
  std::string profile;  ///< the name of the overlay that this copy carries, if any
  std::string source;   ///< the text of the files that it was read from, if any
  std::string summary;
  int baud = 9600;
  CharacterFormat format;
  std::optional<int> tcp_port;
  Addressing addressing;
  Duration serial_reply_timeout = 1s;
  Duration tcp_reply_timeout = 2s;
  Pacing pacing;
  Duration warmup = 20s;
  bool silent_in_standby = false;
  bool network_only = false;
  bool has_login = false;
  bool has_username = false;
  bool has_secured_mode = false;  ///< with a password, a TCP connection turns to TLS and is opened with that PIN
  bool from_templates = false;    ///< a file describes it, and the codes of its rows are templates
  Dialect dialect;
  std::vector<Dialect> other_dialects;                                   ///< for a scan to try
  enum Codes { as_written, upper_case, lower_case } codes = as_written;  ///< how the table spells its codes
  PropertyTable properties;
  std::vector<std::string> removed;  ///< by a profile; the rows stay, since a driver may rely on them
  ScanRules scan_rules;

  // For a protocol from a file.
  std::shared_ptr<const file_protocol::Wiring> wiring;
  std::shared_ptr<const file_protocol::Wiring> lan_wiring;  ///< if its network port wants more than its serial port
  std::shared_ptr<const Protocol> on_lan;                   ///< the same protocol with that wiring
  bool is_on_lan() const { return lan_wiring && wiring == lan_wiring; }

  Scanner scan_reply;
  Scanner scan_request;  ///< for the simulator
  /// A request or reply in words, for the wire trace. Takes any bytes.
  std::function<std::string(ByteView frame)> describe;
  std::function<std::unique_ptr<Driver>(const PropertyTable&, DriverOptions)> make_driver;
  std::function<std::unique_ptr<SimulatedDisplay>(const PropertyTable&, SimulatorOptions)> make_simulator;
};

}  // namespace d2m
