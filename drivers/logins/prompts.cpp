#include "drivers/logins/login.hpp"
#include "model/text.hpp"

// Sharp: "Login:" and "Password:". Signage always asks and then says OK; a television asks only if it has a password,
// and then says nothing but a line ending.
namespace d2m::logins {
namespace {

constexpr ByteView name_prompt = "Login:";
constexpr ByteView password_prompt = "Password:";

bool is_line_ending_alone(ByteView frame) { return is_one_of(frame, {"\r", "\n"}); }

bool is_denial(ByteView frame) {
  const auto line = lower(frame);
  return line.find("login incorrect") != Bytes::npos || line.find("password mismatch") != Bytes::npos;
}

class PromptLogin final : public Login {
 public:
  PromptLogin(Account own, bool always) : Login{std::move(own)}, always_{always} {}

  bool recognises(ByteView frame) const override {
    const bool is_verdict = always_ ? upper(trim(frame)) == "OK" : is_line_ending_alone(frame);
    return frame == name_prompt || frame == password_prompt || is_denial(frame) ||
           (password_sent_ && !is_over() && is_verdict);
  }

 private:
  void begin() override {
    password_sent_ = false;
    if (!always_ && has_no_account()) admit();
  }

  void take(ByteView frame) override {
    if (is_denial(frame) || (frame == name_prompt && password_sent_))
      return has_no_account() ? ask_for("username and password") : refuse("check username and password");
    if (frame == name_prompt)
      return !always_ && has_no_account() ? ask_for("username and password") : say(account().username + "\r");
    if (frame != password_prompt) return admit();
    if (!std::exchange(password_sent_, true)) say_secret(Bytes{hidden} + "\r", account().password + "\r");
  }

  bool silence_admits() const override { return !always_ || !password_sent_; }
  bool has_no_account() const { return account().username.empty() && account().password.empty(); }

  bool always_;
  bool password_sent_ = false;
};

class PromptGate final : public Gate {
 public:
  PromptGate(Account own, bool always) : Gate{std::move(own)}, always_{always} {}

  Bytes greeting() override {
    stage_ = always_ || !account().password.empty() ? wants_name : open;
    return stage_ == open ? "" : "\r\n" + Bytes{name_prompt};
  }

  Verdict admit(ByteView frame) override {
    if (stage_ == open) return {{}, Bytes{trim(frame).empty() ? "" : frame}};
    const auto line = frame.substr(0, frame.size() - 1);
    if (stage_ == wants_name) {
      stage_ = wants_password;
      knows_name_ = line == account().username;
      return {"\r\n" + Bytes{password_prompt}};
    }
    const bool known =
        stage_ == wants_password && (account().password.empty() || (knows_name_ && line == account().password));
    stage_ = known ? open : shut;
    if (known) return {always_ ? "\r\nOK\r\n" : "\r\n"};
    return {always_ ? "\r\nLogin incorrect\r\n" : "\r\nUser Name or Password mismatch. Connection Closed.\r\n"};
  }

 private:
  bool always_;
  enum { wants_name, wants_password, open, shut } stage_ = open;
  bool knows_name_ = false;
};

}  // namespace

Kind prompts(std::string name, bool always) {
  std::vector words{Bytes{name_prompt}, Bytes{password_prompt}};
  if (!always) words.insert(words.end(), {"\r", "\n"});
  return {.name = std::move(name),
          .has_username = true,
          .greetings = {Bytes{name_prompt}},
          .scan_reply = [words](ByteView head) { return scan_words(head, words); },
          .scan_request = [](ByteView head) { return scan_words(head, {"\r"}); },
          .make_login = [always](Account account) { return std::make_unique<PromptLogin>(std::move(account), always); },
          .make_gate = [always](Account account) { return std::make_unique<PromptGate>(std::move(account), always); }};
}

}  // namespace d2m::logins
