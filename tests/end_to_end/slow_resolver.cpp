// Preloaded into the bridge. Stands in for a name server that never answers for names under .slow, answers with
// loopback under .test, and dies after its first answer under .once.
#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

#include <atomic>
#include <string_view>

extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** found) {
  static std::atomic<bool> died{false};
  const std::string_view host = name != nullptr ? name : "";
  if (host.ends_with(".slow") || (host.ends_with(".once") && died.exchange(true))) {
    sleep(200);
    return EAI_AGAIN;
  }
  if (host.ends_with(".test") || host.ends_with(".once")) name = "127.0.0.1";
  return reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"))(name, service, hints, found);
}
