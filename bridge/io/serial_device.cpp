#include "bridge/io/serial_device.hpp"

// The kernel's termios2 takes rates such as 14400, which the C library's termios and Asio lack.
#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/major.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <map>

namespace d2m {
namespace {

tcflag_t speed_flag(int baud) {
  static const std::map<int, tcflag_t> standard{
      {300, B300},       {600, B600},       {1200, B1200},    {2400, B2400},   {4800, B4800},
      {9600, B9600},     {19200, B19200},   {38400, B38400},  {57600, B57600}, {115200, B115200},
      {230400, B230400}, {460800, B460800}, {921600, B921600}};
  const auto found = standard.find(baud);
  return found == standard.end() ? BOTHER : found->second;
}

bool is_pseudo_terminal(int descriptor) {
  struct stat device {};
  if (::fstat(descriptor, &device) != 0) return false;
  const auto kind = major(device.st_rdev);
  return kind == PTY_SLAVE_MAJOR ||
         (kind >= UNIX98_PTY_SLAVE_MAJOR && kind < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT);
}

/// TIOCEXCL lasts until the last user closes the device. A pseudo-terminal's other end counts as one, so after a crash
/// it would lock this program out for good.
bool keep_others_out(int descriptor) { return is_pseudo_terminal(descriptor) || ::ioctl(descriptor, TIOCEXCL) == 0; }

bool configure(int descriptor, int baud) {
  termios2 mode{};
  mode.c_cflag = CS8 | CREAD | CLOCAL | speed_flag(baud);
  mode.c_ispeed = mode.c_ospeed = static_cast<speed_t>(baud);
  mode.c_cc[VMIN] = 1;
  return ::ioctl(descriptor, TCSETS2, &mode) == 0 && keep_others_out(descriptor) &&
         ::ioctl(descriptor, TCFLSH, TCIOFLUSH) == 0;
}

SerialDevice failure(int error) {
  switch (error) {
    case ENOENT:
      return {-1, Link::port_missing, "no such device; check the adapter, and prefer its name under /dev/serial/by-id"};
    case EACCES: return {-1, Link::port_busy, "permission denied; add this user to the group dialout"};
    case EBUSY:
    case EWOULDBLOCK:
      return {-1, Link::port_busy, "the port is in use by another program, or by this one under another name"};
    case ENOTTY: return {-1, Link::port_missing, "this is not a serial port"};
    default: return {-1, Link::port_missing, std::string{"cannot open the port: "} + std::strerror(error)};
  }
}

}  // namespace

SerialDevice open_serial_device(const std::string& path, int baud) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return failure(errno);
  // flock stops programs that take it too, root included. TIOCEXCL stops all others but root.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0 && configure(descriptor, baud)) return {descriptor};
  const int error = errno;
  ::close(descriptor);
  return failure(error);
}

int baud_of(int descriptor) {
  termios2 mode{};
  ::ioctl(descriptor, TCGETS2, &mode);
  return static_cast<int>(mode.c_ospeed);
}

void release_serial_device(int descriptor) {
  ::ioctl(descriptor, TCFLSH, TCOFLUSH);
  ::ioctl(descriptor, TIOCNXCL);
}

}  // namespace d2m
