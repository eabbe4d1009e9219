#include "drivers/logins/login.hpp"
#include "model/text.hpp"

// Sony: NOKEY, or a challenge that is answered once with a SHA-256 digest.
namespace d2m::logins {
namespace {

constexpr ByteView adcp_challenge = "1a2b3c4d";

Bytes adcp_proof(ByteView challenge, const std::string& password) {
  return hex_digest("SHA256", Bytes{challenge} + password) + "\r\n";
}

class AdcpLogin final : public Login {
 public:
  using Login::Login;

  bool recognises(ByteView frame) const override { return !is_over() || is_one_of(trim(frame), {"NOKEY", "err_auth"}); }

 private:
  void begin() override { challenged_ = false; }

  void take(ByteView frame) override {
    const auto line = trim(frame);
    if (line == "err_auth" && !challenged_) return try_again("the display's greeting came late");
    if (line == "err_auth") return refuse("check password, which is that of its web page");
    if (line == "NOKEY" || (challenged_ && lower(line) == "ok")) return admit();
    if (std::exchange(challenged_, true)) return;
    if (account().password.empty()) return ask_for("password");
    say_secret(Bytes{hidden} + "\r\n", adcp_proof(line, account().password));
  }

  bool challenged_ = false;
};

class AdcpGate final : public Gate {
 public:
  using Gate::Gate;

  Bytes greeting() override {
    open_ = account().password.empty();
    return Bytes{open_ ? "NOKEY" : adcp_challenge} + "\r\n";
  }

  Verdict admit(ByteView frame) override {
    if (open_) return {{}, Bytes{frame}};
    open_ = frame == adcp_proof(adcp_challenge, account().password);
    return {open_ ? "OK\r\n" : "err_auth\r\n"};
  }

 private:
  bool open_ = true;
};

}  // namespace

Kind adcp() {
  return {.name = "adcp",
          .greetings = {"NOKEY", "err_auth"},
          .make_login = [](Account account) { return std::make_unique<AdcpLogin>(std::move(account)); },
          .make_gate = [](Account account) { return std::make_unique<AdcpGate>(std::move(account)); }};
}

}  // namespace d2m::logins
