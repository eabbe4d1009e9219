#pragma once

#include "drivers/file_protocol/rows.hpp"
#include "drivers/logins/login.hpp"
#include "drivers/protocol.hpp"

// The driver and simulator for protocols that a file describes. A row's read, write and reply codes are templates.
namespace d2m::file_protocol {

struct Wiring {
  Syntax syntax;
  const logins::Kind* login = nullptr;
  const logins::Kind* login_elsewhere = nullptr;  ///< of the other wiring; its greeting shows a wrong guess
};

inline bool is_binary_file(const Protocol& protocol) { return protocol.wiring && protocol.wiring->syntax.is_binary(); }
inline bool is_text_file(const Protocol& protocol) { return protocol.wiring && !protocol.wiring->syntax.is_binary(); }

/// Gives a protocol the scanners, driver and simulator of this wiring, and words for the rows that it has by now.
void equip(Protocol& protocol, const std::shared_ptr<const Wiring>& wiring);

std::unique_ptr<Driver> make_driver(const Wiring& wiring, const PropertyTable& table, DriverOptions options);
std::unique_ptr<SimulatedDisplay> make_simulator(const Wiring& wiring, const PropertyTable& table,
                                                 SimulatorOptions options);

}  // namespace d2m::file_protocol
