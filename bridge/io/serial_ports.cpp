#include "bridge/io/serial_ports.hpp"

#include <algorithm>
#include <fstream>
#include <set>

namespace d2m {
namespace {

namespace fs = std::filesystem;

std::set<fs::path> entries_of(const fs::path& folder) {
  std::error_code absent;
  return {fs::directory_iterator{folder, absent}, {}};
}

/// Consoles have no device behind them, and the kernel's spare ttyS have the type 0.
bool has_hardware(const fs::path& tty) {
  int type = -1;
  std::ifstream{tty / "type"} >> type;
  std::error_code absent;
  return type != 0 && fs::exists(tty / "device", absent);
}

}  // namespace

std::vector<SerialPort> list_serial_ports(const fs::path& root) {
  std::vector<SerialPort> ports;
  const auto add = [&ports](const fs::path& name) {
    std::error_code gone;
    const auto device = fs::canonical(name, gone);
    if (!gone && std::ranges::count(ports, device, &SerialPort::device) == 0) ports.push_back({name, device});
  };
  // Adapters without a serial number share one name under by-id, so all but one of them are known by path alone.
  for (const auto* folder : {"dev/serial/by-id", "dev/serial/by-path"}) {
    for (const auto& link : entries_of(root / folder)) add(link);
  }
  for (const auto& tty : entries_of(root / "sys/class/tty")) {
    if (has_hardware(tty)) add(root / "dev" / tty.filename());
  }
  return ports;
}

}  // namespace d2m
