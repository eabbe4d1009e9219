#pragma once

#include "drivers/driver.hpp"
#include "drivers/framer.hpp"

// What happens on a display's own network port before its commands. A protocol file chooses one by name.
namespace d2m::logins {

/// Stands for a secret in a request, so that no log, trace or transcript holds the real one.
inline constexpr ByteView hidden = "<hidden>";

struct Account {
  std::string username;
  std::string password;
  std::function<void(Rejection)> reject;
};

/// The client's side. A kind says what each of its frames leads to, and this class makes exchanges of that.
class Login {
 public:
  explicit Login(Account account) : account_{std::move(account)} {}
  Login(const Login&) = delete;
  Login& operator=(const Login&) = delete;
  virtual ~Login() = default;

  void connected();
  Step greet();
  Bytes seal(const Bytes& request) const;
  /// Takes a frame that no request has waited for. False if it is not the login's.
  bool overhear(ByteView frame);
  /// The display has answered a command.
  void accepted() { refusals_ = unanswered_ = retries_ = 0; }

  virtual bool recognises(ByteView frame) const = 0;
  /// A reply in the form that the file describes.
  virtual Bytes plain(ByteView frame) const { return Bytes{frame}; }

 protected:
  virtual void begin() {}
  virtual void take(ByteView frame) = 0;
  virtual Bytes seal_command(const Bytes& request) const { return request; }
  /// Whether silence, after what was last said, means that commands may follow.
  virtual bool silence_admits() const { return !secret_sent_; }
  /// Until the next attempt.
  virtual Duration wait_after(int refusals) const;

  void say(Bytes request) { next_ = {request, std::move(request)}; }
  /// `shown` is the request with `hidden` in it.
  void say_secret(Bytes shown, Bytes real) { next_ = {std::move(shown), std::move(real)}; }
  void admit() { over_ = true; }
  void refuse(const std::string& advice = "check password");
  /// For what is no verdict on the password. If it keeps happening, the port counts as busy.
  void try_again(const std::string& reason);
  void ask_for(const std::string& keys);

  const Account& account() const { return account_; }
  bool is_over() const { return over_; }

 private:
  void give_up(Rejection why);

  struct Request {
    Bytes shown;
    Bytes real;
  };

  Account account_;
  Request next_;
  Request sent_;
  bool over_ = true;
  bool secret_sent_ = false;
  int frames_ = 0;
  int refusals_ = 0;
  int unanswered_ = 0;
  int retries_ = 0;
};

/// The simulator's side.
class Gate {
 public:
  struct Verdict {
    Bytes reply;
    Bytes request;  ///< for the display, in the form that the file describes
  };

  explicit Gate(Account account) : account_{std::move(account)} {}
  Gate(const Gate&) = delete;
  Gate& operator=(const Gate&) = delete;
  virtual ~Gate() = default;

  /// Starts a connection.
  virtual Bytes greeting() = 0;
  virtual Verdict admit(ByteView frame) = 0;

 protected:
  const Account& account() const { return account_; }

 private:
  Account account_;
};

struct Kind {
  std::string name;
  bool has_username = false;
  std::vector<Bytes> greetings;  ///< starts of what only a port with this login says
  // For the frames that the file's own scanners would not find.
  Scanner scan_reply = [](ByteView) { return Scan{}; };
  Scanner scan_request = [](ByteView) { return Scan{}; };
  std::function<std::unique_ptr<Login>(Account)> make_login;
  std::function<std::unique_ptr<Gate>(Account)> make_gate;
};

const std::vector<Kind>& kinds();

Kind adcp();
Kind escvp_net();
Kind jvc();
Kind ntcontrol();
/// With `always`, the display prompts even if it has no password, and says OK.
Kind prompts(std::string name, bool always);

/// Frames that are just one of these words.
Scan scan_words(ByteView head, const std::vector<Bytes>& words);

}  // namespace d2m::logins
