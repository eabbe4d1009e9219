#include "config/certificate.hpp"

#include <fmt/core.h>
#include <openssl/x509.h>

#include <ctime>

namespace d2m {
namespace {

std::string calendar_text(const ASN1_TIME* time) {
  std::tm parts{};
  ASN1_TIME_to_tm(time, &parts);
  return fmt::format("{}-{:02}-{:02} {:02}:{:02} UTC", parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                     parts.tm_hour, parts.tm_min);
}

}  // namespace

std::string date_fault(const X509* certificate) {
  const auto* start = X509_get0_notBefore(certificate);
  const auto* end = X509_get0_notAfter(certificate);
  if (X509_cmp_current_time(end) < 0) return "expired on " + calendar_text(end) + "; renew it";
  if (X509_cmp_current_time(start) > 0)
    return "is not yet valid, only from " + calendar_text(start) + "; check this machine's clock";
  return {};
}

}  // namespace d2m
