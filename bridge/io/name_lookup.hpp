#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bridge/io/event_loop.hpp"

namespace d2m {

struct HostAddresses {
  std::vector<std::string> numeric;  ///< in the order to try; none after a failure
  std::string failure;
  bool unknown = false;  ///< the failure is the name server's word that there is no such host
};

/// Asks the system's resolver, and waits for it.
HostAddresses look_up_now(const std::string& host);

/// Looks up a host, without waiting behind names whose server does not answer. If its own does not, the addresses
/// that it had last are used. Destroying it cancels that.
class NameLookup {
 public:
  NameLookup(EventLoop& loop, const std::string& host, std::function<void(const HostAddresses&)> handler);

  struct Asker;

 private:
  std::shared_ptr<Asker> asker_;
};

/// Whether a thread is still in the resolver, where nothing can interrupt it.
bool names_are_being_looked_up();

}  // namespace d2m
