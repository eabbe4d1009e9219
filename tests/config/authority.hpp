#pragma once

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <map>

#include "config/certificate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"

namespace d2m::test {

struct CertificateOrder {
  std::string issuer = "ca";  ///< empty: itself
  std::string names;          ///< such as "DNS:localhost"
  int first_day = -1;         ///< counted from today
  int last_day = 30;
};

/// A folder of certificates, NAME.pem and NAME.key, which starts with "ca". The openssl command of Debian 12 cannot
/// choose their dates.
class Authority : public Scratch {
 public:
  Authority() { issue("ca", {.issuer = ""}); }

  void issue(const std::string& name, const CertificateOrder& order = {}) {
    constexpr long day = 86400;
    auto& [certificate, key] = issued_[name];
    certificate.reset(X509_new());
    key.reset(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
    auto* made = certificate.get();
    const auto& issuer = issued_.at(order.issuer.empty() ? name : order.issuer);
    X509_set_version(made, X509_VERSION_3);
    ASN1_INTEGER_set(X509_get_serialNumber(made), static_cast<long>(issued_.size()));
    X509_gmtime_adj(X509_getm_notBefore(made), order.first_day * day);
    X509_gmtime_adj(X509_getm_notAfter(made), order.last_day * day);
    X509_NAME_add_entry_by_txt(X509_get_subject_name(made), "CN", MBSTRING_ASC,
                               reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0);
    X509_set_issuer_name(made, X509_get_subject_name(issuer.certificate.get()));
    X509_set_pubkey(made, key.get());
    extend(made, NID_basic_constraints, order.issuer.empty() ? "CA:TRUE" : "CA:FALSE");
    if (!order.names.empty()) extend(made, NID_subject_alt_name, order.names);
    REQUIRE(X509_sign(made, issuer.key.get(), EVP_sha256()) > 0);
    PEM_write_bio_X509(create(name + ".pem").get(), made);
    PEM_write_bio_PrivateKey(create(name + ".key").get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  }

 private:
  struct Issued {
    Owned<X509, X509_free> certificate;
    Owned<EVP_PKEY, EVP_PKEY_free> key;
  };

  static void extend(X509* certificate, int kind, const std::string& value) {
    const Owned<X509_EXTENSION, X509_EXTENSION_free> extension{
        X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str())};
    X509_add_ext(certificate, extension.get(), -1);
  }

  Owned<BIO, BIO_free> create(const std::string& file) const {
    return Owned<BIO, BIO_free>{BIO_new_file((*this / file).c_str(), "w")};
  }

  std::map<std::string, Issued> issued_;
};

}  // namespace d2m::test
