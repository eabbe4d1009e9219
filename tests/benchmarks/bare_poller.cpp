// The least that polls a fleet: one epoll loop that sends each request when it is due, and reads the reply. It checks
// nothing, times nothing out and tells nobody.
//
// Each line of the plan is a round of requests: PORT FIRST_MS PERIOD_MS HEX...
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <map>
#include <queue>
#include <sstream>
#include <string>
#include <vector>

#include "bridge/io/file_limit.hpp"

namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::milliseconds;

struct Peer {
  int socket = -1;
  std::deque<const std::string*> requests;  ///< the first has been sent
};

struct Round {
  Peer* peer;
  milliseconds period;
  std::vector<std::string> requests;
};

void require(bool success, const char* what) {
  if (success) return;
  std::perror(what);
  std::exit(1);
}

std::string bytes_of(const std::string& hex) {
  std::string bytes;
  for (std::size_t at = 0; at < hex.size(); at += 2)
    bytes += static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
  return bytes;
}

class Poller {
 public:
  void plan(const std::string& line) {
    std::istringstream words{line};
    std::uint16_t port = 0;
    int first = 0;
    int period = 0;
    require(static_cast<bool>(words >> port >> first >> period), "plan");
    auto& round = rounds_.emplace_back(Round{&peer_at(port), milliseconds{period}});
    for (std::string hex; words >> hex;) round.requests.push_back(bytes_of(hex));
    agenda_.emplace(start_ + milliseconds{first}, &round);
  }

  [[noreturn]] void run() {
    std::array<epoll_event, 128> events{};
    while (true) {
      const auto wait = static_cast<int>(start_due_rounds().count());
      const int count = ::epoll_wait(epoll_, events.data(), events.size(), wait);
      for (int i = 0; i < count; ++i) take_reply(*static_cast<Peer*>(events[static_cast<std::size_t>(i)].data.ptr));
    }
  }

 private:
  using Appointment = std::pair<Clock::time_point, const Round*>;

  Peer& peer_at(std::uint16_t port) {
    auto& peer = peers_[port];
    if (peer.socket >= 0) return peer;
    peer.socket = ::socket(AF_INET, SOCK_STREAM, 0);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    require(::connect(peer.socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0, "connect");
    const int on = 1;
    ::setsockopt(peer.socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    epoll_event event{EPOLLIN | EPOLLET, {&peer}};
    require(::epoll_ctl(epoll_, EPOLL_CTL_ADD, peer.socket, &event) == 0, "epoll_ctl");
    return peer;
  }

  /// Returns the time until the next.
  milliseconds start_due_rounds() {
    const auto now = Clock::now();
    while (agenda_.top().first <= now) {
      const auto [due, round] = agenda_.top();
      agenda_.pop();
      agenda_.emplace(due + round->period, round);
      const bool idle = round->peer->requests.empty();
      for (const auto& request : round->requests) round->peer->requests.push_back(&request);
      if (idle) send_first(*round->peer);
    }
    return std::chrono::ceil<milliseconds>(agenda_.top().first - now);
  }

  static void send_first(const Peer& peer) {
    const auto& request = *peer.requests.front();
    require(::write(peer.socket, request.data(), request.size()) > 0, "write");
  }

  static void take_reply(Peer& peer) {
    std::array<char, 256> reply{};
    require(::read(peer.socket, reply.data(), reply.size()) > 0 && !peer.requests.empty(), "read");
    peer.requests.pop_front();
    if (!peer.requests.empty()) send_first(peer);
  }

  int epoll_ = ::epoll_create1(0);
  Clock::time_point start_ = Clock::now();
  std::map<std::uint16_t, Peer> peers_;
  std::deque<Round> rounds_;
  std::priority_queue<Appointment, std::vector<Appointment>, std::greater<>> agenda_;
};

}  // namespace

int main(int argc, char** argv) {
  std::ifstream plan{argc == 2 ? argv[1] : ""};
  require(plan.peek() != EOF, "usage: bare_poller PLAN");
  d2m::raise_file_limit();
  Poller poller;
  for (std::string line; std::getline(plan, line);) poller.plan(line);
  std::puts("ready");
  std::fflush(stdout);
  poller.run();
}
