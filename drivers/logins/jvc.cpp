#include "drivers/logins/login.hpp"
#include "model/text.hpp"

// JVC: PJ_OK, PJREQ with the password in one of two forms, and PJACK. None of them has a terminator.
namespace d2m::logins {
namespace {

constexpr std::size_t padded_size = 10;
constexpr std::size_t digest_size = 64;
constexpr ByteView with_password = "PJREQ_";

const std::vector<Bytes>& jvc_words() {
  static const std::vector<Bytes> words{"PJ_OK", "PJ_NG", "PJACK", "PJNAK"};
  return words;
}

Bytes jvc_digest(const std::string& password) { return hex_digest("SHA256", password + "JVCKWPJ"); }

/// The request has no end of its own, so it is whatever has come.
Scan scan_jvc_request(ByteView head) {
  const auto start = scan_words(head, {"PJREQ"});
  if (start.kind != Scan::frame || !head.starts_with(with_password)) return start;
  if (head.size() < with_password.size() + padded_size) return {Scan::incomplete};
  return {Scan::frame, std::min(head.size(), with_password.size() + digest_size)};
}

class JvcLogin final : public Login {
 public:
  using Login::Login;

  bool recognises(ByteView frame) const override { return lists(jvc_words(), frame); }

 private:
  void take(ByteView frame) override {
    auto password = account().password;
    if (frame == "PJ_NG") return try_again("the projector is busy with another connection");
    if (frame == "PJACK") {
      tried_other_form_ = false;
      return admit();
    }
    if (frame == "PJNAK") return password.empty() ? ask_for("password") : try_other_form();
    if (password.empty()) return say("PJREQ");
    password.resize(std::max(password.size(), padded_size));
    say_secret(Bytes{with_password}.append(hidden),
               Bytes{with_password} + (as_digest_ ? jvc_digest(account().password) : password));
  }

  /// Nothing tells which form a model wants.
  void try_other_form() {
    as_digest_ = !as_digest_;
    tried_other_form_ = !tried_other_form_;
    tried_other_form_ ? try_again("the projector refused one form of the password") : refuse();
  }

  bool as_digest_ = false;
  bool tried_other_form_ = false;
};

/// With a password, it is one of the models that take only the digest.
class JvcGate final : public Gate {
 public:
  using Gate::Gate;

  Bytes greeting() override {
    open_ = false;
    return "PJ_OK";
  }

  Verdict admit(ByteView frame) override {
    if (!frame.starts_with("PJREQ")) return {{}, Bytes{open_ ? frame : ""}};
    open_ = account().password.empty() || frame == Bytes{with_password} + jvc_digest(account().password);
    return {open_ ? "PJACK" : "PJNAK"};
  }

 private:
  bool open_ = true;
};

}  // namespace

Kind jvc() {
  return {.name = "jvc",
          .greetings = {"PJ_OK", "PJ_NG"},
          .scan_reply = [](ByteView head) { return scan_words(head, jvc_words()); },
          .scan_request = scan_jvc_request,
          .make_login = [](Account account) { return std::make_unique<JvcLogin>(std::move(account)); },
          .make_gate = [](Account account) { return std::make_unique<JvcGate>(std::move(account)); }};
}

}  // namespace d2m::logins
