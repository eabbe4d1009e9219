#include "drivers/logins/login.hpp"

#include <algorithm>

namespace d2m::logins {
namespace {

constexpr Duration first_wait = 1min;
constexpr int most_doublings = 4;
constexpr int most_frames = 16;
constexpr int most_routine_retries = 2;
/// Some projectors refuse connections that follow each other more closely.
constexpr Duration between_connections = 750ms;
constexpr Duration wait_while_busy = 5s;

}  // namespace

void Login::connected() {
  next_ = sent_ = {};
  over_ = secret_sent_ = false;
  frames_ = 0;
  begin();
}

Step Login::greet() {
  if (over_) return Outcome::ok;
  sent_ = std::exchange(next_, {});
  secret_sent_ = secret_sent_ || sent_.shown != sent_.real;
  const auto match = [this](ByteView frame, const Frames&) { return recognises(frame) ? Match::last : Match::no; };
  return {{sent_.shown, match}, [this](const Frames& frames) {
            if (!frames.empty()) take(frames.back());
            if (!frames.empty() && ++frames_ < most_frames) return greet();
            // Some displays meet a wrong password with silence or a hang-up, and count it all the same.
            if (!over_ && !silence_admits() && ++unanswered_ > 1) refuse("it gave no verdict; check password");
            over_ = true;
            return Step{Outcome::ok};
          }};
}

Bytes Login::seal(const Bytes& request) const {
  return !over_ && request == sent_.shown ? sent_.real : seal_command(request);
}

bool Login::overhear(ByteView frame) {
  if (!recognises(frame)) return false;
  take(frame);
  // A prompt that comes after the wait for it has ended can be answered only on a new connection.
  if (over_ && !next_.real.empty()) try_again("the display's greeting came late");
  return true;
}

Duration Login::wait_after(int refusals) const { return first_wait * (1 << std::min(refusals - 1, most_doublings)); }

void Login::refuse(const std::string& advice) {
  retries_ = 0;
  give_up({"the display refused the login; " + advice, wait_after(++refusals_)});
}

void Login::try_again(const std::string& reason) {
  const bool persists = ++retries_ > most_routine_retries;
  give_up({reason, persists ? wait_while_busy : between_connections, persists ? Rejection::busy : Rejection::routine});
}

void Login::give_up(Rejection why) {
  over_ = true;
  next_ = {};
  account_.reject(std::move(why));
}

void Login::ask_for(const std::string& keys) {
  give_up({"the display asks for a login; set " + keys + " for this display", first_wait});
}

const std::vector<Kind>& kinds() {
  static const std::vector all{
      adcp(), escvp_net(), jvc(), ntcontrol(), prompts("prompts", true), prompts("optional-prompts", false)};
  return all;
}

Scan scan_words(ByteView head, const std::vector<Bytes>& words) {
  for (const auto& word : words) {
    if (head.starts_with(word)) return {Scan::frame, word.size()};
    if (word.starts_with(head)) return {Scan::incomplete};
  }
  return {Scan::junk};
}

}  // namespace d2m::logins
