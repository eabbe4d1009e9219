#include "bridge/layers/tls_session.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <array>
#include <new>

#include "config/certificate.hpp"

namespace d2m {
namespace {

using TlsContext = Owned<SSL_CTX, SSL_CTX_free>;

TlsContext lenient_client_context() {
  TlsContext context{SSL_CTX_new(TLS_client_method())};
  if (!context) throw std::bad_alloc{};
  SSL_CTX_set_verify(context.get(), SSL_VERIFY_NONE, nullptr);
  SSL_CTX_set_min_proto_version(context.get(), TLS1_VERSION);
  SSL_CTX_set_security_level(context.get(), 0);
  SSL_CTX_set_options(context.get(), SSL_OP_LEGACY_SERVER_CONNECT);
  SSL_CTX_set_mode(context.get(), SSL_MODE_RELEASE_BUFFERS);
  return context;
}

TlsContext self_signed_server_context() {
  constexpr long a_year = 365L * 86400;
  TlsContext context{SSL_CTX_new(TLS_server_method())};
  const Owned<EVP_PKEY, EVP_PKEY_free> key{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")};
  const Owned<X509, X509_free> certificate{X509_new()};
  if (!context || !key || !certificate) throw std::bad_alloc{};
  auto* name = X509_get_subject_name(certificate.get());
  X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, reinterpret_cast<const unsigned char*>("simulator"), -1, -1, 0);
  X509_set_issuer_name(certificate.get(), name);
  X509_gmtime_adj(X509_getm_notBefore(certificate.get()), 0);
  X509_gmtime_adj(X509_getm_notAfter(certificate.get()), a_year);
  X509_set_pubkey(certificate.get(), key.get());
  X509_sign(certificate.get(), key.get(), EVP_sha256());
  SSL_CTX_use_certificate(context.get(), certificate.get());
  SSL_CTX_use_PrivateKey(context.get(), key.get());
  return context;
}

/// Each is made when it is first needed, since starting OpenSSL takes megabytes.
SSL_CTX* context_for(TlsSession::Role role) {
  if (role == TlsSession::client) {
    static const auto for_clients = lenient_client_context();
    return for_clients.get();
  }
  static const auto for_servers = self_signed_server_context();
  return for_servers.get();
}

}  // namespace

TlsSession::TlsSession(Role role) : session_{SSL_new(context_for(role)), SSL_free} {
  if (!session_) throw std::bad_alloc{};
  SSL_set_bio(session_.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  (role == client ? SSL_set_connect_state : SSL_set_accept_state)(session_.get());
  receive({});
}

Bytes TlsSession::receive(ByteView bytes) {
  Bytes text;
  if (!ending_.empty()) return text;
  if (!bytes.empty()) BIO_write(SSL_get_rbio(session_.get()), bytes.data(), static_cast<int>(bytes.size()));
  std::array<char, 256> piece{};
  while (true) {
    ERR_clear_error();
    const int count = SSL_read(session_.get(), piece.data(), static_cast<int>(piece.size()));
    if (count <= 0) {
      note_ending(count);
      return text;
    }
    text.append(piece.data(), static_cast<std::size_t>(count));
  }
}

void TlsSession::send(ByteView text) {
  if (!ending_.empty() || text.empty()) return;
  ERR_clear_error();
  const int count = SSL_write(session_.get(), text.data(), static_cast<int>(text.size()));
  if (count <= 0) note_ending(count);
}

Bytes TlsSession::take_output() {
  auto* waiting = SSL_get_wbio(session_.get());
  Bytes bytes(BIO_ctrl_pending(waiting), '\0');
  if (!bytes.empty()) BIO_read(waiting, bytes.data(), static_cast<int>(bytes.size()));
  return bytes;
}

bool TlsSession::established() const { return SSL_is_init_finished(session_.get()) == 1; }

void TlsSession::note_ending(int result) {
  const int error = SSL_get_error(session_.get(), result);
  if (error == SSL_ERROR_WANT_READ) return;
  const char* cause = ERR_reason_error_string(ERR_get_error());
  ERR_clear_error();
  ending_ = error == SSL_ERROR_ZERO_RETURN
                ? "the peer closed the connection"
                : std::string{"TLS failed: "} + (cause != nullptr ? cause : "no reason given");
}

}  // namespace d2m
