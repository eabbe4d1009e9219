#pragma once

#include <filesystem>
#include <vector>

namespace d2m {

struct SerialPort {
  std::filesystem::path stable_name;  ///< the device itself if it has no better one
  std::filesystem::path device;
};

/// The machine's serial ports, as /dev and /sys under `root` list them. None is opened.
std::vector<SerialPort> list_serial_ports(const std::filesystem::path& root = "/");

}  // namespace d2m
