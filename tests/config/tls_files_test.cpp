#include "config/text_file.hpp"
#include "tests/config/authority.hpp"
#include "tests/end_to_end/process.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

struct TlsFolder : Authority {
  TlsFolder() {
    issue("own");
    issue("other");
    issue("old", {.first_day = -9, .last_day = -2});
    issue("early", {.first_day = 2});
    issue("old-ca", {.issuer = "", .first_day = -9, .last_day = -2});
    write("both.pem", text("own.key") + text("own.pem"));
    write("chain.pem", text("own.pem") + text("ca.pem"));
    write("reversed.pem", text("ca.pem") + text("own.pem"));
    write("bundle.pem", text("ca.pem") + text("old-ca.pem"));
    write("cut.pem", text("ca.pem") + text("own.pem").substr(0, 200));
    write("cut.key", text("own.key").erase(40, 30));
    write("notes.txt", "hello");
  }

  std::string text(const std::string& name) const { return read_file(*this / name); }
  void openssl(const Words& arguments, const std::string& output) const {
    REQUIRE(run(Words{"openssl"} + arguments + Words{"-out", *this / output}).status == 0);
  }

  /// Every problem and warning, for the files given as ca_file, cert_file and key_file.
  std::string findings(const Words& files) const {
    std::string settings = "[mqtt]\nurl = 'mqtts://localhost'\n";
    for (std::size_t i = 0; i < files.size(); ++i) {
      if (!files[i].empty()) settings += std::array{"ca", "cert", "key"}.at(i) + ("_file = '" + files[i] + "'\n");
    }
    const auto loaded = parse_settings(settings, *this / "site.toml", [](const char*) { return std::nullopt; });
    Words lines;
    for (const auto& problem : loaded.problems) lines.push_back("problem " + problem.key + ": " + problem.message);
    for (const auto& warning : loaded.warnings) lines.push_back("warning " + warning.key + ": " + warning.message);
    return join(lines, "\n");
  }

  void check_finds(const Words& files, const std::string& start, const std::string& cause) const {
    const auto found = findings(files);
    CAPTURE(files, found);
    CHECK(found.starts_with(start));
    CHECK_CONTAINS(found, cause);
    CHECK(found.find('\n') == std::string::npos);
  }
};

}  // namespace

TEST_CASE("TLS files that go together pass, in one file or several") {
  const TlsFolder folder;
  for (const auto& files : {Words{"ca.pem"}, Words{"ca.pem", "own.pem", "own.key"}, Words{"", "both.pem"},
                            Words{"", "both.pem", "both.pem"}, Words{"reversed.pem", "chain.pem", "own.key"}})
    CHECK(folder.findings(files).empty());
}

TEST_CASE("each mistake in the TLS files has one message of its own") {
  const TlsFolder folder;
  const auto key = folder / "own.key";
  folder.openssl({"pkey", "-in", key, "-aes128", "-passout", "pass:abcd"}, "locked.key");
  folder.openssl({"ec", "-in", key, "-aes128", "-passout", "pass:abcd"}, "locked-ec.key");
  folder.openssl({"pkey", "-in", key, "-pubout"}, "public.key");
  folder.openssl({"genpkey", "-algorithm", "ed25519"}, "edwards.key");
  folder.openssl({"req", "-new", "-key", key, "-subj", "/CN=own"}, "request.pem");
  folder.openssl({"x509", "-in", folder / "own.pem", "-outform", "DER"}, "own.der");

  folder.check_finds({"", "own.pem", "other.key"}, "problem mqtt.key_file", "does not match the certificate");
  folder.check_finds({"", "own.pem", "edwards.key"}, "problem mqtt.key_file", "does not match the certificate");
  folder.check_finds({"", "reversed.pem", "own.key"}, "problem mqtt.key_file", "own certificate first");
  folder.check_finds({"", "own.key", "own.pem"}, "problem mqtt.cert_file", "are swapped");
  folder.check_finds({"", "own.pem", "locked.key"}, "problem mqtt.key_file", "is encrypted");
  folder.check_finds({"", "own.pem", "locked-ec.key"}, "problem mqtt.key_file", "is encrypted");
  folder.check_finds({"", "own.pem", "public.key"}, "problem mqtt.key_file", "but a public one");
  folder.check_finds({"", "own.pem", "own.pem"}, "problem mqtt.key_file", "but a certificate");
  folder.check_finds({"", "own.pem", "cut.key"}, "problem mqtt.key_file", "is damaged");
  folder.check_finds({"", "own.pem"}, "problem mqtt.cert_file", "holds no private key");
  folder.check_finds({"", "request.pem", "own.key"}, "problem mqtt.cert_file", "but a request");
  folder.check_finds({"", "own.der", "own.key"}, "problem mqtt.cert_file", "in PEM format");
  folder.check_finds({"notes.txt"}, "problem mqtt.ca_file", "is not a certificate");
  folder.check_finds({"ca.key"}, "problem mqtt.ca_file", "but a private key");
  folder.check_finds({"cut.pem"}, "problem mqtt.ca_file", "certificate 2 in \"cut.pem\" is damaged");
  CHECK_CONTAINS(folder.findings({"own.pem", "ca.pem", "own.key"}), "it matches ca_file");
}

TEST_CASE("TLS files that a broker may still accept get a warning") {
  const TlsFolder folder;
  const Words self_signed{"req", "-x509", "-nodes", "-subj", "/CN=own"};
  folder.openssl(self_signed + Words{"-key", folder / "own.key", "-addext", "extendedKeyUsage=serverAuth"},
                 "server.pem");
  folder.openssl(self_signed + Words{"-newkey", "rsa:1024", "-keyout", folder / "weak.key"}, "weak.pem");

  folder.check_finds({"", "old.pem", "old.key"}, "warning mqtt.cert_file", "expired on");
  folder.check_finds({"", "early.pem", "early.key"}, "warning mqtt.cert_file", "not yet valid");
  folder.check_finds({"", "server.pem", "own.key"}, "warning mqtt.cert_file", "not meant for a client");
  folder.check_finds({"", "weak.pem", "weak.key"}, "warning mqtt.cert_file", "only 1024 bits");
  folder.check_finds({"bundle.pem"}, "warning mqtt.ca_file", "certificate 2 of 2 in \"bundle.pem\" expired");
  folder.check_finds({"own.pem"}, "warning mqtt.ca_file", "not an authority's");
}

}  // namespace d2m::test
