#include "drivers/logins/login.hpp"

// Epson: the client speaks first, with 16 bytes and perhaps a header that holds the password.
namespace d2m::logins {
namespace {

constexpr ByteView escvp_mark = "ESC/VP.net";
constexpr std::size_t status_at = 14;
constexpr std::size_t hello_size = 16;
constexpr std::size_t header_size = 18;
constexpr std::size_t longest_password = 16;
enum EscvpStatus { none = 0, granted = 0x20, unauthorised = 0x41, forbidden = 0x43, unavailable = 0x53 };

Bytes hello(EscvpStatus status, int headers) {
  return Bytes{escvp_mark} + bytes_of({0x10, 0x03, 0, 0, status, headers});
}

Bytes hello_with(Bytes password) {
  password.resize(longest_password);
  return hello(none, 1) + "\x01\x01" + password;
}

Scan scan_hello(ByteView head) {
  if (!escvp_mark.starts_with(head.substr(0, escvp_mark.size()))) return {Scan::junk};
  if (head.size() < hello_size) return {Scan::incomplete};
  const auto size = hello_size + header_size * byte_at(head, hello_size - 1);
  if (size > Framer::longest_frame) return {Scan::junk};
  return head.size() < size ? Scan{Scan::incomplete} : Scan{Scan::frame, size};
}

class EscvpLogin final : public Login {
 public:
  using Login::Login;

  bool recognises(ByteView frame) const override {
    return is_one_frame(scan_hello, frame) && byte_at(frame, status_at) != none;
  }

 private:
  void begin() override {
    if (account().password.empty()) return say(hello(none, 0));
    say_secret(Bytes{escvp_mark}.append(hidden), hello_with(account().password));
  }

  /// We speak first, so silence shows no more than that nobody is there.
  bool silence_admits() const override { return true; }

  void take(ByteView frame) override {
    const auto status = byte_at(frame, status_at);
    if (status == granted) return admit();
    if (status == unavailable) return try_again("the projector is busy with other connections");
    if (status != unauthorised && status != forbidden)
      return refuse("its status is " + marked_hex(frame.substr(status_at, 1)));
    account().password.empty() ? ask_for("password") : refuse();
  }
};

class EscvpGate final : public Gate {
 public:
  using Gate::Gate;

  Bytes greeting() override {
    open_ = false;
    return {};
  }

  Verdict admit(ByteView frame) override {
    if (!frame.starts_with(escvp_mark)) return {{}, Bytes{open_ ? frame : ""}};
    open_ = account().password.empty() || frame == hello_with(account().password);
    return {hello(open_ ? granted : frame.size() == hello_size ? unauthorised : forbidden, 0)};
  }

 private:
  bool open_ = true;
};

}  // namespace

Kind escvp_net() {
  return {.name = "escvp-net",
          .scan_reply = scan_hello,
          .scan_request = scan_hello,
          .make_login = [](Account account) { return std::make_unique<EscvpLogin>(std::move(account)); },
          .make_gate = [](Account account) { return std::make_unique<EscvpGate>(std::move(account)); }};
}

}  // namespace d2m::logins
