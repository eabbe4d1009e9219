#include <fmt/core.h>

#include "drivers/logins/login.hpp"
#include "model/text.hpp"

// Panasonic: a greeting with a challenge, whose digest goes before every request. The file describes NTCONTROL, where
// a line starts with 00. PDPCONTROL, the displays' protocol 1, has STX and ETX around it instead.
namespace d2m::logins {
namespace {

constexpr ByteView header = "00";
constexpr ByteView nt_challenge = "23181e1e";
constexpr std::size_t longest_wrapped = 256;
/// Three wrong passwords in a row lock the port, however far apart they are.
constexpr Duration until_reload = 24h * 365;

Scan scan_wrapped(ByteView head) {
  if (head.front() != '\x02') return {Scan::junk};
  const auto end = head.substr(0, longest_wrapped).find_first_of("\x02\x03\r", 1);
  if (end == ByteView::npos) return {head.size() < longest_wrapped ? Scan::incomplete : Scan::junk};
  return head[end] == '\x03' ? Scan{Scan::frame, end + 1} : Scan{Scan::junk};
}

Bytes nt_digest(const char* algorithm, const Account& account, ByteView challenge) {
  return hex_digest(algorithm, fmt::format("{}:{}:{}", account.username, account.password, challenge));
}

class NtLogin final : public Login {
 public:
  using Login::Login;

  bool recognises(ByteView frame) const override {
    const auto line = plain(frame);
    return line.starts_with("NTCONTROL") || line.starts_with("PDPCONTROL") || line.starts_with("ERRA") ||
           line.starts_with("00ERRA");
  }

  Bytes plain(ByteView frame) const override {
    return frame.size() > 1 && frame.starts_with('\x02') ? fmt::format("00{}\r", frame.substr(1, frame.size() - 2))
                                                         : Bytes{frame};
  }

 private:
  void begin() override {
    digest_.clear();
    wrapped_ = false;
  }

  void take(ByteView frame) override {
    if (frame.find("ERRA") != ByteView::npos) {
      if (digest_.empty()) return try_again("the display's greeting came late");
      return refuse(
          "check username and password. After two refusals it is tried again only at a reload, since a third locks the "
          "port");
    }
    const auto words = split(trim(frame), ' ');
    wrapped_ = words.front() == "PDPCONTROL";
    if (words.size() < 3 || words[1] == "0") return admit();
    if (account().password.empty() || (!wrapped_ && account().username.empty()))
      return ask_for(wrapped_ ? "password" : "username and password");
    digest_ = wrapped_ ? hex_digest("MD5", Bytes{words[2]} + account().password)
                       : nt_digest(words[1] == "2" ? "SHA256" : "MD5", account(), words[2]);
    admit();
  }

  Bytes seal_command(const Bytes& request) const override {
    if (!wrapped_ || !request.starts_with(header)) return digest_ + request;
    return fmt::format("{}\x02{}\x03\r", digest_, trim(ByteView{request}.substr(header.size())));
  }

  Duration wait_after(int refusals) const override { return refusals == 1 ? Duration{10min} : until_reload; }

  Bytes digest_;
  bool wrapped_ = false;
};

class NtGate final : public Gate {
 public:
  using Gate::Gate;

  Bytes greeting() override {
    return account().password.empty() ? "NTCONTROL 0\r" : fmt::format("NTCONTROL 1 {}\r", nt_challenge);
  }

  Verdict admit(ByteView frame) override {
    const auto digest = account().password.empty() ? "" : nt_digest("MD5", account(), nt_challenge);
    if (lower(frame.substr(0, digest.size())) != digest) return {"ERRA\r"};
    frame.remove_prefix(digest.size());
    // Some clients have another header, and an address behind it.
    frame.remove_prefix(std::min(header.size(), frame.size()));
    if (frame.starts_with("ADZZ;")) frame.remove_prefix(5);
    return {{}, Bytes{header}.append(frame)};
  }
};

/// Whatever goes before the header is for the gate to judge.
Scan scan_sealed(ByteView head) {
  const auto end = head.substr(0, longest_wrapped).find('\r');
  if (!is_alphanumeric(head.front())) return {Scan::junk};
  return end != ByteView::npos ? Scan{Scan::frame, end + 1}
                               : Scan{head.size() < longest_wrapped ? Scan::incomplete : Scan::junk};
}

}  // namespace

Kind ntcontrol() {
  return {.name = "ntcontrol",
          .has_username = true,
          .greetings = {"NTCONTROL ", "PDPCONTROL "},
          .scan_reply = scan_wrapped,
          .scan_request = scan_sealed,
          .make_login = [](Account account) { return std::make_unique<NtLogin>(std::move(account)); },
          .make_gate = [](Account account) { return std::make_unique<NtGate>(std::move(account)); }};
}

}  // namespace d2m::logins
