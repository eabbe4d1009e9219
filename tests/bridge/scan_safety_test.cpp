#include "drivers/file_protocol/file_protocol.hpp"
#include "tests/support/scanning.hpp"

namespace d2m::test {
namespace {

/// Finds what a display could take for an order in some bytes, wherever it starts to listen.
class OrderFinder {
 public:
  explicit OrderFinder(SharedProtocol protocol) : protocol_{std::move(protocol)} {
    if (!protocol_->from_templates) return;
    const auto& syntax = protocol_->wiring->syntax;
    auto texts = syntax.prepare;
    for (const auto& row : protocol_->properties) {
      if (!row.write_code.empty()) texts.push_back(row.write_code);
      for (const auto& own : row.own_writes) texts.push_back(own.code);
    }
    for (const auto& text : texts) writes_.push_back(syntax.pattern(text, 1));
  }

  /// Any line is a frame to a text protocol from a file, so there only writes count. Elsewhere every frame does.
  std::set<Bytes> orders_in(ByteView bytes) {
    std::set<Bytes> orders;
    for (std::size_t start = 0; start < bytes.size(); ++start) {
      const auto found = protocol_->scan_request(bytes.substr(start));
      const auto frame = bytes.substr(start, found.length);
      if (found.kind == Scan::frame && (!reads_any_line() || is_write(frame))) orders.emplace(frame);
    }
    return orders;
  }

  bool is_write(ByteView frame) {
    const auto [verdict, is_new] = verdicts_.try_emplace(Bytes{frame}, false);
    if (is_new)
      verdict->second = std::ranges::any_of(lines_in(frame), [&](const auto& line) { return fits_write(line); });
    return verdict->second;
  }

 private:
  bool reads_any_line() const { return protocol_->from_templates && !protocol_->wiring->syntax.is_binary(); }

  /// What it says to a display with any id.
  std::vector<std::string> lines_in(ByteView frame) const {
    const auto& syntax = protocol_->wiring->syntax;
    if (syntax.is_binary()) {
      for (const auto& layout : syntax.request_layouts) {
        if (const auto content = layout.open(frame)) return {to_hex(content->message, "")};
      }
      return {};
    }
    const auto line = syntax.request_line(frame);
    if (syntax.request_prefix.empty()) return {std::string{line}};
    if (!line.starts_with(syntax.request_prefix.front())) return {};
    return {
        std::string{line.substr(std::min(line.size(), syntax.pattern(syntax.request_prefix, 1).with_code({}).size()))}};
  }

  bool fits_write(const std::string& line) const {
    return std::ranges::any_of(writes_, [&](const auto& write) {
      const auto value = write.match(line);
      return value && !lists(*value, '?');
    });
  }

  SharedProtocol protocol_;
  std::vector<file_protocol::Template> writes_;
  std::map<Bytes, bool> verdicts_;
};

/// Every request that a scan sends in one wiring: to addresses where nothing is, and to displays that answer.
std::set<Bytes> scan_requests_of(const SharedProtocol& wiring) {
  auto search = wiring->is_on_lan() ? on_tcp_port(*wiring->tcp_port) : on_serial_server();
  search.protocols = {shipped_protocol(wiring->name)};
  search.named = true;
  for (const auto& other : wiring->scan_rules.look_alikes) search.protocols.push_back(shipped_protocol(other));
  UnknownCable present{*wiring, 0, {1}};
  CHECK(present.scan(search).displays.size() == 1);
  std::set<Bytes> requests{present.wire.sent.begin(), present.wire.sent.end()};

  search.protocols.resize(1);
  search.addresses = scan::parse_addresses("all");
  UnknownCable absent{*wiring, 0, {}};
  absent.scan(search);
  requests.insert(absent.wire.sent.begin(), absent.wire.sent.end());
  // Either of two look-alikes may be asked for what tells it.
  const auto driver = wiring->make_driver(wiring->properties, {.address = wiring->addressing.usual});
  if (const auto* telling = find_property(wiring->properties, wiring->scan_rules.tell_by))
    requests.insert(driver->read(*telling).exchange->request);
  return requests;
}

}  // namespace

TEST_CASE("the search for writes among a scan's requests does find them") {
  const auto finds = [](const char* name, ByteView bytes) {
    return !OrderFinder{shipped_protocol(name)}.orders_in(bytes).empty();
  };
  CHECK(finds("sharp-aquos", "%1POWR1   \r"));
  CHECK(finds("lg", "xxka 01 00\r"));
  CHECK(finds("optoma", "xx~7700 1\r"));
  CHECK(finds("panasonic-projector",
              "\x02"
              "ADZZ;POF\x03"));
  CHECK(finds("nec-projector", from_hex("FF020000000002")));
  CHECK(!finds("sharp-pn", "POWR????\r"));
}

TEST_CASE("no request of a scan is a write in any protocol or wiring, nor a frame in another that has frames") {
  std::map<std::string, std::set<Bytes>> requests;
  for (const auto& own : shipped_wirings()) requests[own->name].merge(scan_requests_of(own));
  for (const auto& listener : shipped_wirings()) {
    OrderFinder finder{listener};
    std::vector<std::string> misread;
    for (const auto& [name, own_requests] : requests) {
      for (const auto& request : own_requests) {
        const bool is_order = name != listener->name     ? !finder.orders_in(request).empty()
                              : listener->from_templates ? finder.is_write(request)
                                                         : listener->describe(request).find("get ") == Bytes::npos;
        if (is_order) misread.push_back(name + ": " + to_hex(request));
      }
    }
    // To a Philips with id 193, the probe for this id is a status report, which only displays send.
    if (listener->name == "philips-sicp") std::erase(misread, "hisense: DD FF 00 06 C1 28 00 00 EF 00 BB CC");
    CAPTURE(listener->name, listener->is_on_lan(), misread);
    CHECK(misread.empty());
  }
}

TEST_CASE("the requests of a whole scan, run together without their pauses, change no display") {
  auto search = GENERATE(on_serial_server(), scan::Search{.bauds = {9600}},
                         scan::Search{.addresses = scan::parse_addresses("all"), .bauds = {9600}});
  const bool widened = !search.addresses.empty();
  search.named = true;
  UnknownCable nothing{*shipped_protocol("lg"), 1, {}};
  nothing.scan(search);
  const auto stream = join(nothing.wire.sent, "");
  for (const auto& protocol : shipped_wirings()) {
    CAPTURE(protocol->name, protocol->is_on_lan(), widened, search.tcp.has_value());
    OrderFinder finder{protocol};
    auto accidents = finder.orders_in(stream);
    for (const auto& request : nothing.wire.sent) accidents.erase(request);
    if (protocol->from_templates) {
      CHECK(std::ranges::none_of(accidents, [&](const Bytes& frame) { return finder.is_write(frame); }));
      UnknownCable cable{*protocol, 0, {1}};
      cable.watching = true;
      if (!widened) cable.wire.far_end.receive(stream, cable.wire.now());
      continue;
    }
    for (const auto& dialect : scan::dialects_of(*protocol)) {
      auto model = *protocol;
      model.dialect = dialect;
      UnknownCable chain{model, 0, scan::addresses_for(model, {.addresses = scan::parse_addresses("all")})};
      chain.watching = true;
      for (const auto& display : chain.wire.far_end.displays()) {
        Bytes answers;
        for (const auto& frame : accidents) answers += display->receive(frame, chain.wire.now());
        // Requests do add up to a few frames of philips-sicp, which has only a length and a checksum.
        if (protocol->name != "philips-sicp" || (!widened && display->address() < 32)) CHECK(to_hex(answers).empty());
      }
    }
  }
}

TEST_CASE("a probe that is for its usual rate only goes out elsewhere only when it is named") {
  const auto probes_exlink = [](const scan::Search& search) {
    UnknownCable nothing{*shipped_protocol("lg"), 1, {}};
    nothing.scan(search);
    return lists(nothing.wire.sent, from_hex("0822F0000000E6"));
  };
  CHECK(probes_exlink({.bauds = {9600}}));
  CHECK(!probes_exlink({.bauds = {19200}}));
  CHECK(!probes_exlink(on_serial_server()));
  CHECK(probes_exlink({.protocols = {shipped_protocol("samsung-exlink")}, .bauds = {19200}, .named = true}));
  CHECK_CONTAINS(scan::advice_for({}, on_serial_server()), "--protocol samsung-exlink");
}

}  // namespace d2m::test
