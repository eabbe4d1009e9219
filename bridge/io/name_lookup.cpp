#include "bridge/io/name_lookup.hpp"

#include <netdb.h>

#include <array>
#include <deque>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include "bridge/io/hosts_file.hpp"

namespace d2m {
namespace {

constexpr Duration time_for_new_name = 15s;
constexpr Duration time_for_known_name = 1s;
constexpr int shared_threads = 128;
/// Beyond the shared threads, a domain that has none gets one.
constexpr int most_threads = 2 * shared_threads;

}  // namespace

struct NameLookup::Asker {
  Asker(EventLoop& loop, std::function<void(const HostAddresses&)> on_done)
      : handler{std::move(on_done)}, deadline{loop, [this] { finish(fallback); }} {}

  void finish(HostAddresses found) {
    deadline.at(never);
    if (const auto done = std::exchange(handler, {})) done(found);
  }

  std::function<void(const HostAddresses&)> handler;
  Timer deadline;
  HostAddresses fallback{.failure = "looking up the host takes too long; check the name server"};
};

namespace {

/// The resolver blocks a thread for each name, for as long as its server is silent. So names that are likely to share
/// a fate share a queue: those of one domain, apart by whether they are in the hosts file, have resolved before, or
/// have not. Each of those three kinds has threads of its own.
class LookupQueues : public std::enable_shared_from_this<LookupQueues> {
 public:
  static LookupQueues& of_process() {
    static const auto queues = std::make_shared<LookupQueues>();
    return *queues;
  }

  /// Returns the addresses that the host had last.
  std::vector<std::string> ask(const std::string& host, std::weak_ptr<NameLookup::Asker> asker,
                               std::function<void(Task)> post) {
    const std::scoped_lock lock{mutex_};
    auto& name = names_[host];
    std::erase_if(name.waiters, [](const Waiter& waiter) { return waiter.asker.expired(); });
    name.waiters.push_back({std::move(asker), std::move(post)});
    if (std::exchange(name.under_way, true)) return name.last_addresses;

    auto& pool = hosts_file_.lists(host) ? local_ : name.last_addresses.empty() ? untried_ : proven_;
    const auto dot = host.find('.');
    pool.domains[dot == std::string::npos ? "" : host.substr(dot)].waiting.push_back(host);
    if (const auto turn = next_turn(pool)) start_thread(pool, *turn);
    return name.last_addresses;
  }

  bool busy() {
    const std::scoped_lock lock{mutex_};
    return local_.running + proven_.running + untried_.running > 0;
  }

 private:
  struct Waiter {
    std::weak_ptr<NameLookup::Asker> asker;
    std::function<void(Task)> post;
  };
  struct Name {
    std::vector<std::string> last_addresses;
    std::vector<Waiter> waiters;
    bool under_way = false;
  };
  struct Domain {
    std::deque<std::string> waiting;
    int running = 0;
  };
  struct Pool {
    std::map<std::string, Domain> domains;
    int running = 0;
  };
  struct Turn {
    std::string domain;
    std::string host;
  };

  /// The domain with the fewest look-ups under way goes first.
  static std::optional<Turn> next_turn(Pool& pool) {
    if (pool.running >= most_threads) return std::nullopt;
    const auto next = std::ranges::min_element(pool.domains, {}, [](const auto& entry) {
      return std::pair{entry.second.waiting.empty(), entry.second.running};
    });
    if (next == pool.domains.end()) return std::nullopt;
    auto& [name, domain] = *next;
    if (domain.waiting.empty() || (domain.running > 0 && pool.running >= shared_threads)) return std::nullopt;
    Turn turn{name, std::move(domain.waiting.front())};
    domain.waiting.pop_front();
    ++domain.running;
    ++pool.running;
    return turn;
  }

  void start_thread(Pool& pool, const Turn& first) {
    try {
      std::thread{[self = shared_from_this(), &pool, first] { self->work(pool, first); }}.detach();
    } catch (const std::system_error&) {
      end_turn(pool, first, {.failure = "cannot look up the host; raise the limit on threads"});
    }
  }

  void work(Pool& pool, const Turn& first) {
    for (std::optional turn = first; turn;) {
      const auto found = look_up_now(turn->host);
      const std::scoped_lock lock{mutex_};
      end_turn(pool, *turn, found);
      turn = next_turn(pool);
    }
  }

  void end_turn(Pool& pool, const Turn& turn, HostAddresses found) {
    auto& domain = pool.domains.at(turn.domain);
    if (--domain.running == 0 && domain.waiting.empty()) pool.domains.erase(turn.domain);
    --pool.running;

    auto& name = names_.at(turn.host);
    name.under_way = false;
    if (!found.numeric.empty() || found.unknown) name.last_addresses = found.numeric;
    found.numeric = name.last_addresses;
    for (const auto& waiter : std::exchange(name.waiters, {})) {
      waiter.post([weak = waiter.asker, found] {
        if (const auto asker = weak.lock()) asker->finish(found);
      });
    }
  }

  std::mutex mutex_;
  HostsFile hosts_file_;
  std::map<std::string, Name> names_;
  Pool local_;
  Pool proven_;
  Pool untried_;
};

}  // namespace

HostAddresses look_up_now(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &first); error != 0) {
    const bool unknown = error == EAI_NONAME || error == EAI_NODATA;
    return {.failure = "cannot look up the host (" + lower(::gai_strerror(error)) + "); check " +
                       (unknown ? "its name" : "its name and the name server"),
            .unknown = unknown};
  }
  HostAddresses found;
  for (const auto* entry = first; entry != nullptr; entry = entry->ai_next) {
    std::array<char, NI_MAXHOST> text{};
    if (::getnameinfo(entry->ai_addr, entry->ai_addrlen, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST) == 0)
      found.numeric.emplace_back(text.data());
  }
  ::freeaddrinfo(first);
  return found;
}

NameLookup::NameLookup(EventLoop& loop, const std::string& host, std::function<void(const HostAddresses&)> handler)
    : asker_{std::make_shared<Asker>(loop, std::move(handler))} {
  asker_->fallback.numeric = LookupQueues::of_process().ask(host, asker_, loop.poster());
  asker_->deadline.at(EventLoop::now() + (asker_->fallback.numeric.empty() ? time_for_new_name : time_for_known_name));
}

bool names_are_being_looked_up() { return LookupQueues::of_process().busy(); }

}  // namespace d2m
