#include "config/tls_files.hpp"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>

#include "config/certificate.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using OwnedCertificate = Owned<X509, X509_free>;
using OwnedKey = Owned<EVP_PKEY, EVP_PKEY_free>;

/// What OpenSSL's security level 2 asks for, which is Debian's: RSA with 2048 bits.
constexpr int least_security_bits = 112;

int refuse_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

struct PemFile {
  std::string name;  ///< in quotes, as configured
  std::string text;

  bool holds(std::string_view part) const { return text.find(part) != std::string::npos; }
  bool holds_key() const { return holds("PRIVATE KEY-----"); }
  bool holds_certificate() const { return holds("CERTIFICATE-----"); }
  Owned<BIO, BIO_free> open() const {
    return Owned<BIO, BIO_free>{BIO_new_mem_buf(text.data(), static_cast<int>(text.size()))};
  }
};

std::vector<OwnedCertificate> certificates_in(const PemFile& file) {
  std::vector<OwnedCertificate> found;
  const auto source = file.open();
  while (auto* next = PEM_read_bio_X509_AUX(source.get(), nullptr, refuse_passphrase, nullptr))
    found.emplace_back(next);
  const bool read_to_end = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (!read_to_end || (found.empty() && file.holds_certificate()))
    throw BadValue{fmt::format("certificate {} in {} is damaged; copy the file again", found.size() + 1, file.name)};
  if (!found.empty()) return found;
  throw BadValue{file.name + " is not a certificate" +
                 (file.holds_key()                    ? " but a private key, which belongs in key_file"
                  : file.holds("CERTIFICATE REQUEST") ? " but a request for one; have the authority sign it"
                                                      : "; it has no line -----BEGIN CERTIFICATE-----")};
}

OwnedKey key_in(const PemFile& file) {
  OwnedKey key{PEM_read_bio_PrivateKey(file.open().get(), nullptr, refuse_passphrase, nullptr)};
  ERR_clear_error();
  if (key) return key;
  if (file.holds("ENCRYPTED"))
    throw BadValue{"the key in " + file.name +
                   " is encrypted; remove its passphrase with: openssl pkey -in OLD -out NEW"};
  if (file.holds("OPENSSH PRIVATE KEY")) throw BadValue{file.name + " is a key for SSH, not for TLS"};
  if (file.holds_key()) throw BadValue{"the key in " + file.name + " is damaged; copy the file again"};
  throw BadValue{file.name + " is not a private key" +
                 (file.holds_certificate()   ? " but a certificate, which belongs in cert_file"
                  : file.holds("PUBLIC KEY") ? " but a public one"
                                             : "")};
}

/// The mistakes of three files that go together. What a broker may still accept, or time may mend, is a warning.
class TlsFiles {
 public:
  TlsFiles(Section& section, MqttSettings& mqtt, const std::filesystem::path& folder)
      : section_{section}, mqtt_{mqtt}, folder_{folder} {}

  void read() {
    const auto authority_file = read_pem("ca_file", mqtt_.ca_file);
    const auto certificate_file = read_pem("cert_file", mqtt_.cert_file);
    const auto key_file = read_pem("key_file", mqtt_.key_file);
    if (section_.has("key_file") && !section_.has("cert_file")) section_.report("key_file", "needs cert_file too");

    if (authority_file) under("ca_file", [&] { check_authorities(*authority_file); });
    if (!certificate_file) return;
    if (key_file && !certificate_file->holds_certificate() && certificate_file->holds_key() &&
        key_file->holds_certificate()) {
      return section_.report("cert_file",
                             "cert_file and key_file are swapped: this is the key, and that the certificate");
    }
    under("cert_file", [&] { check_own_certificates(*certificate_file); });
    if (key_file) under("key_file", [&] { check_key(*key_file, *certificate_file); });
    if (section_.has("key_file") || own_.empty()) return;
    under("cert_file", [&] {
      if (!certificate_file->holds_key())
        throw BadValue{certificate_file->name + " holds no private key; name its file in key_file"};
      check_key(*certificate_file, *certificate_file);
    });
  }

 private:
  std::optional<PemFile> read_pem(const std::string& key, std::string& setting) {
    std::optional<PemFile> file;
    section_.value(key, [&](const std::string& path) {
      if (!std::ranges::all_of(mqtt_.urls, &BrokerUrl::uses_tls))
        throw BadValue{"needs an mqtts:// or wss:// URL; with a plain one, nothing would be encrypted"};
      if (path.find("-----") != std::string::npos) throw BadValue{"takes the name of a file, not what the file holds"};
      PemFile found{in_quotes(path), read_file(folder_ / path)};
      if (!found.holds("-----BEGIN")) {
        throw BadValue{fmt::format("{} is not a {} in PEM format; convert DER or PKCS #12 with openssl", found.name,
                                   key == "key_file" ? "private key" : "certificate")};
      }
      setting = folder_ / path;
      file = std::move(found);
    });
    return file;
  }

  void under(const std::string& key, const std::function<void()>& check) {
    section_.entry(key, [&](const Entry&) { check(); });
  }

  void check_authorities(const PemFile& file) {
    authorities_ = certificates_in(file);
    warn_of_dates("ca_file", file, authorities_);
    const auto can_be_trusted = [](const auto& one) {
      return X509_check_ca(one.get()) != 0 || X509_self_signed(one.get(), 0) == 1;
    };
    if (std::ranges::none_of(authorities_, can_be_trusted))
      section_.warn("ca_file", file.name + " is not an authority's certificate; use that of its issuer");
  }

  void check_own_certificates(const PemFile& file) {
    own_ = certificates_in(file);
    warn_of_dates("cert_file", file, own_);
    auto* own = own_.front().get();
    if ((X509_get_extended_key_usage(own) & XKU_SSL_CLIENT) == 0)
      section_.warn("cert_file", file.name + " is not meant for a client: its extended key usage lacks clientAuth");
    if (const auto* key = X509_get0_pubkey(own);
        key != nullptr && EVP_PKEY_get_security_bits(key) < least_security_bits)
      section_.warn("cert_file", fmt::format("{} has a key of only {} bits, which OpenSSL refuses as a rule", file.name,
                                             EVP_PKEY_get_bits(key)));
  }

  void check_key(const PemFile& file, const PemFile& certificate_file) const {
    const auto key = key_in(file);
    const auto matches = [&](const OwnedCertificate& certificate) {
      const bool match = X509_check_private_key(certificate.get(), key.get()) == 1;
      ERR_clear_error();
      return match;
    };
    if (own_.empty() || matches(own_.front())) return;
    const auto* remedy = std::ranges::any_of(own_, matches)           ? "put the bridge's own certificate first in it"
                         : std::ranges::any_of(authorities_, matches) ? "it matches ca_file, so the files seem swapped"
                                                                      : "they are from different pairs";
    throw BadValue{fmt::format("the key in {} does not match the certificate in {}; {}", file.name,
                               certificate_file.name, remedy)};
  }

  /// Once for a file, which may be a bundle of hundreds.
  void warn_of_dates(const std::string& key, const PemFile& file, const std::vector<OwnedCertificate>& all) const {
    for (std::size_t i = 0; i < all.size(); ++i) {
      const auto fault = date_fault(all[i].get());
      if (fault.empty()) continue;
      const auto which = all.size() == 1 ? "the certificate" : fmt::format("certificate {} of {}", i + 1, all.size());
      return section_.warn(key, fmt::format("{} in {} {}", which, file.name, fault));
    }
  }

  Section& section_;
  MqttSettings& mqtt_;
  const std::filesystem::path& folder_;
  std::vector<OwnedCertificate> authorities_;
  std::vector<OwnedCertificate> own_;
};

}  // namespace

void read_tls_files(Section& section, MqttSettings& mqtt, const std::filesystem::path& folder) {
  TlsFiles{section, mqtt, folder}.read();
}

}  // namespace d2m
