#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>

#include "drivers/bytes.hpp"

namespace d2m {

/// One end of a TLS connection, in memory. As a client it checks no certificate and takes TLS from 1.0 on, which suits
/// displays and nothing else. As a server it shows a self-signed certificate that ends with the process.
class TlsSession {
 public:
  enum Role { client, server };

  explicit TlsSession(Role role);

  /// Returns the plain text that these bytes complete.
  Bytes receive(ByteView bytes);
  /// As one record.
  void send(ByteView text);
  Bytes take_output();

  bool established() const;
  /// Why the session is over; empty until then.
  const std::string& ending() const { return ending_; }

 private:
  void note_ending(int result);

  std::unique_ptr<SSL, void (*)(SSL*)> session_;
  std::string ending_;
};

}  // namespace d2m
