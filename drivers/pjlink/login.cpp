#include "drivers/pjlink/login.hpp"

#include "drivers/pjlink/framing.hpp"
#include "drivers/pjlink/values.hpp"
#include "model/text.hpp"

namespace d2m::pjlink {
namespace {

constexpr Duration first_wait = 1min;
constexpr int most_doublings = 4;

Match any_login_line(ByteView bytes, const Frames& /*earlier*/) {
  return parse(bytes).code == login_code ? Match::last : Match::no;
}

}  // namespace

void Login::connected() {
  proof_.clear();
  greeted_ = false;
}

Step Login::greet() {
  if (greeted_) return offer_sha256();
  return ask({{}, any_login_line}, [this](const Frames& frames) {
    take(parse(frames.back()).value);
    return offer_sha256();
  });
}

void Login::take(ByteView value) {
  greeted_ = true;
  if (upper(value).starts_with("ERRA")) return refused();
  const auto words = words_in(value);
  if (words.size() < 2 || words[0] != "1") return;
  if (options_.password.empty())
    return reject_({"the device asks for a PJLink password; set password for this display", first_wait});
  proof_ = md5_proof(words[1], options_.password);
}

void Login::accepted() {
  proof_.clear();
  refusals_ = 0;
}

Step Login::offer_sha256() {
  if (proof_.empty() || md5_only_) return Outcome::ok;
  return {{"PJLINK 2\r", any_login_line}, [this](const Frames& frames) {
            const auto value = frames.empty() ? "" : lower(parse(frames.back()).value);
            const auto words = words_in(value);
            if (words.size() >= 2 && words[0] == "2" && words[1].size() == 32 &&
                words[1].find_first_not_of("0123456789abcdef") == std::string::npos) {
              proof_ = sha256_proof(words[1], lower(to_hex(options_.random_bytes(16), "")), options_.password);
            } else {
              // An older device refuses this, stays silent or hangs up, and none of that is about the password.
              md5_only_ = true;
              reject_({"the device does not take SHA-256"});
            }
            return Outcome::ok;
          }};
}

void Login::refused() {
  // A lost answer may have been taken for an older device.
  md5_only_ = false;
  // Another controller that connects can spoil the challenge, so the first refusal proves nothing.
  if (++refusals_ == 1) return reject_({"the device refused the login"});
  reject_({"the device refused the PJLink password; check password, which on some is that of the web interface",
           first_wait * (1 << std::min(refusals_ - 2, most_doublings))});
}

}  // namespace d2m::pjlink
