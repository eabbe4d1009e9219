#include "bridge/io/simulator_port.hpp"

#include <fcntl.h>
#include <pty.h>
#include <unistd.h>

#include <filesystem>
#include <utility>

#include "bridge/io/serial_device.hpp"

namespace d2m {
namespace {

constexpr std::size_t most_peers = 16;

}  // namespace

SimulatorPort::SimulatorPort(EventLoop& loop, SimulatedLine& line, const HostPort& address, std::string pin)
    : loop_{loop}, line_{line}, lock_{std::move(pin)} {
  listener_.emplace(loop, address, [this](int descriptor) { adopt(descriptor); });
  name_ = "tcp://" + to_text(HostPort{address.host, listener_->port()});
}

SimulatorPort::SimulatorPort(EventLoop& loop, SimulatedLine& line, std::string link, int only_baud)
    : loop_{loop}, line_{line}, name_{std::move(link)}, only_baud_{only_baud} {
  std::error_code error;
  if (std::filesystem::read_symlink(name_, error).parent_path() == "/dev/pts") std::filesystem::remove(name_, error);
  plug_in();
}

SimulatorPort::~SimulatorPort() { unplug(); }

void SimulatorPort::pump() {
  while (const auto output = line_.take_output(EventLoop::now())) {
    if (peers_.empty()) continue;
    if (!output->disconnect) {
      tell(peers_.front(), output->bytes);
    } else if (listener_) {
      peers_.pop_front();
    } else {
      unplug();
      plug_in();
    }
  }
  timer_.at(line_.next_output());
}

void SimulatorPort::adopt(int descriptor) {
  if (peers_.size() == most_peers) peers_.pop_back();
  line_.reset(EventLoop::now());
  const auto peer = peers_.emplace(peers_.begin());
  const auto on_bytes = [this, peer](ByteView bytes) {
    if (!peer->layer) return hear(peer, bytes);
    peer->layer->receive(bytes, EventLoop::now());
    peer->stream->write(peer->layer->take_output());
    if (peer->layer->breakdown()) {
      peers_.erase(peer);
    } else if (const auto data = peer->layer->take_data(); !data.empty()) {
      hear(peer, data);
    }
  };
  peer->stream.emplace(loop_, descriptor, on_bytes, [this, peer] { peers_.erase(peer); });
  if (!lock_.pin.empty()) {
    peer->layer = std::make_unique<secured::Server>(lock_);
    peer->stream->write(peer->layer->take_output());
  }
  timer_.at(line_.next_output());
}

void SimulatorPort::hear(Peers::iterator peer, ByteView bytes) {
  if (only_baud_ != 0 && baud_of(terminal_) != only_baud_) return;
  if (peer != peers_.begin()) line_.reset(EventLoop::now());
  peers_.splice(peers_.begin(), peers_, peer);
  line_.receive(bytes, EventLoop::now());
  pump();
}

void SimulatorPort::tell(Peer& peer, ByteView bytes) {
  if (!peer.layer) {
    peer.stream->write(bytes);
  } else if (peer.layer->ready()) {
    peer.layer->send(bytes);
    peer.stream->write(peer.layer->take_output());
  }
}

/// Keeping the terminal's own end open spares this end a hang-up each time a user closes it.
void SimulatorPort::plug_in() {
  termios raw{};
  cfmakeraw(&raw);
  cfsetspeed(&raw, B9600);
  int controller = -1;
  if (openpty(&controller, &terminal_, nullptr, &raw, nullptr) != 0) {
    throw std::system_error{errno, std::generic_category(), "cannot make a pseudo-terminal"};
  }
  for (const int descriptor : {controller, terminal_}) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  adopt(controller);
  std::error_code error;
  std::filesystem::create_symlink(ptsname(controller), name_, error);
  if (error) throw std::system_error{error, "cannot make the link " + name_};
}

void SimulatorPort::unplug() {
  peers_.clear();
  if (terminal_ < 0) return;
  std::error_code ignored;
  std::filesystem::remove(name_, ignored);
  close(std::exchange(terminal_, -1));
}

}  // namespace d2m
