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

#include "config/port.hpp"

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

bool configure(int descriptor, int baud, CharacterFormat format) {
  termios2 mode{};
  mode.c_cflag = format_flags(format) | CREAD | CLOCAL | speed_flag(baud);
  // A byte with the wrong parity then arrives as 00, rather than as a plausible other one.
  if (format.parity != CharacterFormat::none) mode.c_iflag = INPCK;
  mode.c_ispeed = mode.c_ospeed = static_cast<speed_t>(baud);
  mode.c_cc[VMIN] = 1;
  return ::ioctl(descriptor, TCSETS2, &mode) == 0 && keep_others_out(descriptor) &&
         ::ioctl(descriptor, TCFLSH, TCIOFLUSH) == 0;
}

/// A driver silently drops what its hardware cannot do. So does a pseudo-terminal, which carries any bytes regardless.
bool has_taken(int descriptor, CharacterFormat format) {
  termios2 mode{};
  if (format == CharacterFormat{} || is_pseudo_terminal(descriptor)) return true;
  return ::ioctl(descriptor, TCGETS2, &mode) == 0 &&
         (mode.c_cflag & (CSIZE | PARENB | PARODD | CSTOPB)) == format_flags(format);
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

unsigned format_flags(CharacterFormat format) {
  return (format.data_bits == 7 ? CS7 : CS8) | (format.parity != CharacterFormat::none ? PARENB : 0) |
         (format.parity == CharacterFormat::odd ? PARODD : 0) | (format.stop_bits == 2 ? CSTOPB : 0);
}

SerialDevice open_serial_device(const std::string& path, int baud, CharacterFormat format) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return failure(errno);
  // flock stops programs that take it too, root included. TIOCEXCL stops all others but root.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 || !configure(descriptor, baud, format)) {
    const int error = errno;
    ::close(descriptor);
    return failure(error);
  }
  if (has_taken(descriptor, format)) return {descriptor};
  release_serial_device(descriptor);
  ::close(descriptor);
  return {-1, Link::port_missing, "this adapter cannot do " + to_text(format) + "; use another"};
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
