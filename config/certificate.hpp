#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>

namespace d2m {

template <auto release>
struct ReleasedBy {
  void operator()(auto* object) const { release(object); }
};

/// Owns an object of a C library, which `release` frees.
template <typename Object, auto release>
using Owned = std::unique_ptr<Object, ReleasedBy<release>>;

/// "expired …" or "is not yet valid …", with the remedy. Empty while this machine's clock finds it valid.
std::string date_fault(const X509* certificate);

}  // namespace d2m
