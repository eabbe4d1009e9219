#include "bridge/io/tls_trial.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <poll.h>

#include "config/certificate.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t most_names_shown = 8;

/// What the broker has sent.
struct Handshake {
  bool any_tls = false;
  bool old_version = false;
  bool wants_certificate = false;
  bool gave_ticket = false;
  std::string certificate_fault;
};

std::string text_of(const ASN1_STRING* text) {
  return {reinterpret_cast<const char*>(ASN1_STRING_get0_data(text)),
          static_cast<std::size_t>(ASN1_STRING_length(text))};
}

std::string names_in(const X509* certificate) {
  std::vector<std::string> names;
  const Owned<GENERAL_NAMES, GENERAL_NAMES_free> alternatives{
      static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(certificate, NID_subject_alt_name, nullptr, nullptr))};
  bool has_dns_name = false;
  for (int i = 0; i < sk_GENERAL_NAME_num(alternatives.get()); ++i) {
    int type = 0;
    const auto* value = GENERAL_NAME_get0_value(sk_GENERAL_NAME_value(alternatives.get(), i), &type);
    if (type != GEN_DNS && type != GEN_IPADD) continue;
    const auto name = text_of(static_cast<const ASN1_STRING*>(value));
    std::array<char, INET6_ADDRSTRLEN> address{};
    if (type == GEN_DNS) {
      has_dns_name = true;
      names.push_back(printable(name));
    } else if (name.size() == sizeof(in_addr) || name.size() == sizeof(in6_addr)) {
      const int family = name.size() == sizeof(in_addr) ? AF_INET : AF_INET6;
      names.emplace_back(inet_ntop(family, name.data(), address.data(), address.size()));
    }
  }
  // The common name counts only in the absence of others.
  const auto* subject = X509_get_subject_name(certificate);
  if (const int at = X509_NAME_get_index_by_NID(subject, NID_commonName, -1); at >= 0 && !has_dns_name)
    names.push_back(printable(text_of(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, at)))));
  if (names.size() > most_names_shown) {
    names.resize(most_names_shown);
    names.emplace_back("…");
  }
  return names.empty() ? "no name" : join(names);
}

bool is_for_host(X509* certificate, const std::string& host) {
  return X509_check_host(certificate, host.data(), host.size(), 0, nullptr) == 1 ||
         X509_check_ip_asc(certificate, host.c_str(), 0) == 1;
}

std::string chain_fault(const X509_STORE_CTX* chain) {
  switch (const int error = X509_STORE_CTX_get_error(chain)) {
    case X509_V_ERR_CERT_HAS_EXPIRED:
    case X509_V_ERR_CERT_NOT_YET_VALID:
      return (X509_STORE_CTX_get_error_depth(chain) == 0 ? "the broker's certificate "
                                                         : "the certificate of the broker's issuer ") +
             date_fault(X509_STORE_CTX_get_current_cert(chain));
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
      return "the broker's certificate is self-signed, and so from an unknown CA; put a copy of it in ca_file";
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
    case X509_V_ERR_CERT_SIGNATURE_FAILURE:  // a CA that was made anew under its old name
      return "the broker's certificate is from an unknown CA; check that it is from an authority in ca_file, which "
             "needs any authority above that one too";
    default:
      return fmt::format("the broker's certificate is unfit ({}); give it a new one",
                         X509_verify_cert_error_string(error));
  }
}

int note_verification(int passed, X509_STORE_CTX* chain) {
  const auto* tls = static_cast<SSL*>(X509_STORE_CTX_get_ex_data(chain, SSL_get_ex_data_X509_STORE_CTX_idx()));
  if (passed == 0) static_cast<Handshake*>(SSL_get_app_data(tls))->certificate_fault = chain_fault(chain);
  return passed;
}

void note_message(int outgoing, int, int kind, const void* bytes, std::size_t size, SSL* tls, void*) {
  if (outgoing != 0 || size < 2 || (kind != SSL3_RT_HANDSHAKE && kind != SSL3_RT_ALERT)) return;
  auto& seen = *static_cast<Handshake*>(SSL_get_app_data(tls));
  const auto* message = static_cast<const unsigned char*>(bytes);
  seen.any_tls = true;
  if (kind == SSL3_RT_ALERT) {
    seen.old_version |= message[1] == SSL_AD_PROTOCOL_VERSION;
  } else if (message[0] == SSL3_MT_SERVER_HELLO && size >= 6) {
    seen.old_version |= (message[4] << 8U | message[5]) < TLS1_2_VERSION;
  } else {
    seen.wants_certificate |= message[0] == SSL3_MT_CERTIFICATE_REQUEST;
    seen.gave_ticket |= message[0] == SSL3_MT_NEWSESSION_TICKET;
  }
}

/// Gives the key whose file cannot be used, if there is one.
std::string load_files(SSL_CTX* context, const MqttSettings& settings) {
  // OpenSSL would ask the terminal for a pass phrase.
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return -1; });
  if (settings.ca_file.empty()) {
    SSL_CTX_set_default_verify_paths(context);
  } else if (SSL_CTX_load_verify_file(context, settings.ca_file.c_str()) != 1) {
    return "ca_file";
  }
  if (settings.cert_file.empty()) return {};
  if (SSL_CTX_use_certificate_chain_file(context, settings.cert_file.c_str()) != 1) return "cert_file";
  const auto& key_file = settings.key_file.empty() ? settings.cert_file : settings.key_file;
  return SSL_CTX_use_PrivateKey_file(context, key_file.c_str(), SSL_FILETYPE_PEM) == 1 ? "" : "key_file";
}

std::string last_reason() {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  return reason != nullptr ? reason : "the connection ended";
}

enum class TlsStep { done, failed, timed_out };

/// Repeats a call on the non-blocking socket until it ends, or until `enough` holds.
TlsStep finish_call(SSL* tls, const BlockingSocket& socket, const auto& call, const auto& enough) {
  while (true) {
    const int error = SSL_get_error(tls, call());
    if (error == SSL_ERROR_NONE) return TlsStep::done;
    if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) return TlsStep::failed;
    if (enough()) return TlsStep::done;
    if (!socket.wait_for(error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT)) return TlsStep::timed_out;
  }
}

std::string client_certificate_fault(const SSL_CTX* context) {
  const auto* own = SSL_CTX_get0_certificate(context);
  if (own == nullptr) return "the broker wants a client certificate; set cert_file and key_file";
  const auto dates = date_fault(own);
  return "the broker rejects the client certificate in cert_file" +
         (dates.empty() ? "; get one from an issuer that the broker trusts" : ", which " + dates);
}

}  // namespace

TlsVerdict try_tls(const BlockingSocket& socket, const std::string& host, const MqttSettings& settings) {
  ERR_clear_error();
  const Owned<SSL_CTX, SSL_CTX_free> context{SSL_CTX_new(TLS_client_method())};
  if (!context) return {false, "cannot start TLS (" + last_reason() + "); check this machine's OpenSSL configuration"};
  if (const auto key = load_files(context.get(), settings); !key.empty())
    return {false, fmt::format("cannot use {} ({}); run display2mqtt check", key, last_reason())};

  Handshake seen;
  const Owned<SSL, SSL_free> owner{SSL_new(context.get())};
  auto* tls = owner.get();
  SSL_set_app_data(tls, &seen);
  SSL_set_fd(tls, socket.descriptor());
  SSL_set_tlsext_host_name(tls, host.c_str());
  SSL_set_verify(tls, SSL_VERIFY_PEER, note_verification);
  SSL_set_msg_callback(tls, note_message);
  ERR_clear_error();
  auto step = finish_call(
      tls, socket, [&] { return SSL_connect(tls); }, [] { return false; });

  if (!seen.any_tls) return {};
  if (!seen.certificate_fault.empty()) return {true, seen.certificate_fault};
  if (step != TlsStep::done && seen.old_version)
    return {true, "the broker and this machine have no TLS version in common; switch on TLS 1.2 or 1.3 on both"};
  // Unlike the peer's certificate, its chain is kept when the handshake fails later.
  auto* certificate = sk_X509_value(SSL_get0_verified_chain(tls), 0);
  if (certificate != nullptr && settings.verify_hostname && !is_for_host(certificate, host)) {
    return {true, fmt::format("the broker's certificate is for {0}, not for the host name {1}; put that name in url, "
                              "see that its certificate is for the name {1}, or set verify_hostname = false",
                              names_in(certificate), host)};
  }
  // Under TLS 1.3 the broker judges the client after the handshake, and then sends an alert or, usually, a ticket.
  if (step == TlsStep::done && seen.wants_certificate && SSL_version(tls) >= TLS1_3_VERSION) {
    char next = 0;
    step = finish_call(
        tls, socket, [&] { return SSL_peek(tls, &next, 1); }, [&] { return seen.gave_ticket; });
    if (step == TlsStep::timed_out) step = TlsStep::done;
  }
  if (step == TlsStep::done) {
    SSL_shutdown(tls);
    return {true, {}};
  }
  if (step == TlsStep::timed_out)
    return {true, "the broker stalls in the TLS handshake; check its load and the network"};
  if (seen.wants_certificate) return {true, client_certificate_fault(context.get())};
  return {true, "the TLS handshake fails (" + last_reason() + "); see the broker's log"};
}

}  // namespace d2m
