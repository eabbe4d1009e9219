#include "drivers/file_protocol/file_protocol.hpp"

#include "drivers/file_protocol/wording.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

Scan scan_reply(const Wiring& wiring, ByteView head) {
  const auto of_login = wiring.login != nullptr ? wiring.login->scan_reply(head)
                        : wiring.login_elsewhere != nullptr
                            ? logins::scan_words(head, wiring.login_elsewhere->greetings)
                            : Scan{};
  return of_login.kind != Scan::junk ? of_login : wiring.syntax.scan_any_reply(head);
}

Scan scan_request(const Wiring& wiring, ByteView head) {
  const auto of_login = wiring.login != nullptr ? wiring.login->scan_request(head) : Scan{};
  return of_login.kind != Scan::junk ? of_login : wiring.syntax.scan_any_request(head);
}

}  // namespace

void equip(Protocol& protocol, const std::shared_ptr<const Wiring>& wiring) {
  protocol.wiring = wiring;
  protocol.has_login = wiring->login != nullptr;
  protocol.has_username = protocol.has_login && wiring->login->has_username;
  protocol.scan_reply = [wiring](ByteView head) { return scan_reply(*wiring, head); };
  protocol.scan_request = [wiring](ByteView head) { return scan_request(*wiring, head); };
  protocol.describe = [wiring, table = std::make_shared<const PropertyTable>(has_wording(wiring->syntax)
                                                                                 ? protocol.properties
                                                                                 : PropertyTable{})](ByteView frame) {
    const auto words = table->empty() ? std::nullopt : in_words(wiring->syntax, *table, frame);
    return words
               ? *words
               : printable(wiring->syntax.is_binary() && wiring->syntax.hex_text.empty() ? to_hex(frame) : trim(frame));
  };
  protocol.make_driver = [wiring](const PropertyTable& table, DriverOptions options) {
    return make_driver(*wiring, table, std::move(options));
  };
  protocol.make_simulator = [wiring](const PropertyTable& table, SimulatorOptions options) {
    return make_simulator(*wiring, table, std::move(options));
  };
}

}  // namespace d2m::file_protocol
