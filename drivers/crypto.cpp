#include "drivers/crypto.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>

#include <stdexcept>

#include "model/text.hpp"

namespace d2m {

std::string hex_digest(const char* algorithm, ByteView text) {
  Bytes digest(EVP_MAX_MD_SIZE, '\0');
  std::size_t length = 0;
  auto* out = reinterpret_cast<unsigned char*>(digest.data());
  if (EVP_Q_digest(nullptr, algorithm, nullptr, text.data(), text.size(), out, &length) != 1) return {};
  return lower(to_hex(digest.substr(0, length), ""));
}

bool same_secret(ByteView guess, ByteView secret) {
  return guess.size() == secret.size() && CRYPTO_memcmp(guess.data(), secret.data(), secret.size()) == 0;
}

Bytes secure_random_bytes(std::size_t count) {
  Bytes bytes(count, '\0');
  if (RAND_bytes(reinterpret_cast<unsigned char*>(bytes.data()), static_cast<int>(count)) != 1) {
    throw std::runtime_error{"the system gives no random numbers"};
  }
  return bytes;
}

}  // namespace d2m
