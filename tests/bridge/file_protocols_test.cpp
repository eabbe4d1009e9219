#include "drivers/file_protocol/rows.hpp"
#include "tests/bridge/sites.hpp"

namespace d2m::test::file_protocols {
namespace {

std::vector<std::string> file_names() {
  auto names = shipped_protocol_names();
  std::erase_if(names, [](const std::string& name) { return find_protocol(name) != nullptr; });
  return names;
}

std::vector<Value> values_for(const Property& row) {
  if (row.type == Type::on_off) return {true, false};
  if (row.type == Type::level) return {row.min, row.max};
  std::vector<Value> values;
  for (const auto& token : row.tokens()) values.emplace_back(token);
  return values;
}

}  // namespace

TEST_CASE("every value of every protocol file reaches the display, on each wiring") {
  const auto name = GENERATE(from_range(file_names()));
  const auto* const wiring = GENERATE(as<const char*>{}, "serial", "lan");
  if (!shipped(name).on_lan && std::string{wiring} == "lan") {
    CHECK_FALSE(shipped(name).has_login);
    return;
  }
  CAPTURE(name, wiring);
  OneDisplay site{name, tcp, fmt::format("wiring = '{}'", wiring)};
  site.run(1min);
  const auto state = Json::parse(site.retained("d/state"));
  for (const auto& row : site.protocol.properties) {
    CAPTURE(row.name);
    if (row.command_line_only) continue;
    if (row.readable()) CHECK(state.contains(row.name));
    if (!row.writable() || row.switches_power || row.needs_allow) continue;
    for (const auto& value : values_for(row)) {
      CHECK(outcome(site.command("d/" + row.name + "/set", to_text(value))) == "ok");
      if (row.type != Type::action) CHECK(site.holds(row.name) == to_text(value));
    }
    if (row.type == Type::action) CHECK(site.display("d").times_run(row.name) == std::ssize(row.tokens()));
  }
}

TEST_CASE("no fault on the wire makes a protocol file publish a wrong input or power") {
  const auto name = GENERATE(from_range(file_names()));
  const auto fault = GENERATE(Fault::junk, Fault::split, Fault::duplicate, Fault::drop, Fault::disconnect);
  CAPTURE(name, fault_names().at(static_cast<std::size_t>(fault)));
  OneDisplay site{name, tcp};
  site.wire().far_end.set_rate(fault, fault == Fault::split || fault == Fault::duplicate ? 1 : 0.05);
  site.run(1min);
  CHECK(outcome(site.command("d/input/set", site.input(1))) == "ok");
  CHECK(site.history("d/input/state") == Texts{site.input(0), site.input(1)});
  CHECK(site.history("d/power/state") == Texts{"ON"});
}

TEST_CASE("a projector that states its warm-up is followed, and a command waits for it") {
  const auto name = GENERATE(as<std::string>{}, "christie", "epson", "jvc", "nec-projector", "panasonic-projector",
                             "planar", "sony-adcp", "viewsonic-projector");
  CAPTURE(name);
  // Longer than any `warmup`, so only the display's word can explain the wait.
  OneDisplay site{name, serial, "warmup = '15s'", {.simulator = {.warmup = 50s}}};
  site.command("d/power/set", "OFF");
  site.run(20s);
  site.send("d/power/set", "ON");
  site.send("d/input/set", site.input(1));
  site.run(40s);
  CHECK(site.retained("d/power_status/state") == "warming");
  site.run(40s);
  CHECK(outcomes(site, "d") == Texts{"power ok", "power ok", "input ok"});
  CHECK(site.retained("d/power_status/state") == "on");
}

TEST_CASE("a second read of power costs a steady display nothing") {
  OneDisplay site{"panasonic-projector"};
  site.run(2min);
  CHECK(site.wire().times_sent("\x02"
                               "ADZZ;Q$S\x03") == 0);
}

TEST_CASE("what a display says unasked is published at once") {
  const auto [name, property, value] =
      GENERATE(table<std::string, std::string, Value>({{"sony-bravia-ip", "volume", number(7)},
                                                       {"smart-board", "mute", true},
                                                       {"epson", "power", false},
                                                       {"optoma", "power", false}}));
  CAPTURE(name);
  OneDisplay site{name, serial, "poll_status = '1h'"};
  site.change_at_panel("d", property, value);
  site.run(1s);
  CHECK(site.retained("d/" + property + "/state") == to_text(value));
}

TEST_CASE("sony-bravia-ip: a late success is not the value 0") {
  OneDisplay site{"sony-bravia-ip"};
  site.wire().inject("*SAPOWR0000000000000000\n*SAVOLU0000000000000000\n");
  site.run(10s);
  CHECK(site.history("d/power/state") == Texts{"ON"});
  CHECK(site.history("d/volume/state") == Texts{"50"});
}

TEST_CASE("samsung-exlink: a toggle goes out only if needed, and never twice") {
  OneDisplay site{"samsung-exlink"};
  const auto toggle = from_hex("08 22 02 00 00 00 D4");
  CHECK(outcome(site.command("d/mute/set", "OFF")) == "ok");
  CHECK(site.wire().times_sent(toggle) == 0);
  site.answer(toggle, "");
  CHECK(outcome(site.command("d/mute/set", "ON")) == "timeout");
  CHECK(site.wire().times_sent(toggle) == 1);
}

TEST_CASE("sony-bravia-serial: standby is enabled, and a damaged request goes out again") {
  OneDisplay site{"sony-bravia-serial"};
  CHECK(site.wire().times_sent(from_hex("8C 00 01 02 01 90")) == 1);
  site.wire().script = [first = true](ByteView request) mutable {
    return request.starts_with('\x8C') && std::exchange(first, false) ? std::optional{from_hex("70 04 74")}
                                                                      : std::nullopt;
  };
  CHECK(outcome(site.command("d/volume/set", "20")) == "ok");
  CHECK(site.wire().times_sent(from_hex("8C 00 05 03 01 14 A9")) == 2);
}

TEST_CASE("epson: a write has its own timeout, and a rounded level confirms it") {
  OneDisplay site{"epson"};
  site.answer("VOL?\r", "VOL=121\r:");
  CHECK(site.command("d/volume/set", "50") == R"({"property":"volume","value":47,"status":"ok"})");
  CHECK(outcome(site.command("d/volume/set", "80")) == "refused");
  site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
    if (request != "PWR OFF\r") return std::nullopt;
    site.wire().inject(":", 25s);
    return "";
  };
  site.send("d/power/set", "OFF");
  site.run(26s);
  CHECK(site.wire().times_sent("PWR OFF\r") == 1);
  CHECK(site.wire().line.counters().timeouts == 0);
}

TEST_CASE("sharp-pn: WAIT starts the reply timeout anew") {
  OneDisplay site{"sharp-pn"};
  site.wire().script = [&](ByteView request) -> std::optional<Bytes> {
    if (request != "VOLM0020\r") return std::nullopt;
    site.wire().inject("WAIT\r\n", 8s);
    site.wire().inject("ERR\r\n", 16s);
    return "";
  };
  CHECK(outcome(site.command("d/volume/set", "20")) == "refused");
  CHECK(site.wire().times_sent("VOLM0020\r") == 1);
}

TEST_CASE("hisense: one status holds five values, which mean nothing in standby") {
  OneDisplay site{"hisense"};
  const auto status = from_hex("DD FF 00 06 C1 28 00 00 01 EE BB CC");
  site.wire().sent.clear();
  site.run(20s);
  CHECK(site.wire().times_sent(status) == 4);
  site.answer(status, from_hex("AB AB 00 0C C1 28 00 00 01 00 00 00 FF 00 00 1B CD CD"));
  site.run(20s);
  CHECK(site.retained("d/power/state") == "OFF");
  CHECK(site.history("d/volume/state") == Texts{"50"});
  CHECK(site.history("d/input/state") == Texts{"hdmi1"});
}

TEST_CASE("panasonic-display: the very first answer may be a copy of the request") {
  VirtualSite site{display_table("d", "panasonic-display"), {.absent = {"d"}}};
  site.cable("d").script = [&site, start = site.now()](ByteView request) -> Bytes {
    if (request == "\x02QPW\x03") return site.now() < start + 12s ? "\x02QPW:0\x03" : "\x02QPW:1\x03";
    return request == "\x02PON\x03" ? Bytes{request}
                                    : "\x02"
                                      "ER401\x03";
  };
  CHECK(outcome(site.command("d/power/set", "ON")) == "ok");
}

TEST_CASE("panasonic-display: a line that names one property is no bare value of another") {
  OneDisplay site{"panasonic-display"};
  site.answer("\x02QID\x03", "\x02QAV:020\x03\x02QID:70.SF2H.J\x03");
  CHECK(site.command("d/model/get", "") == R"({"property":"model","value":"70.SF2H.J","status":"ok"})");
}

TEST_CASE("viewsonic: a long reply may be padded with spaces and NULs") {
  OneDisplay site{"viewsonic"};
  const auto padding = GENERATE(Bytes(1, ' ') + '\0', Bytes(9, '\0'));
  site.answer("801g4000\r", "201r4CDE75G3" + padding + "\r");
  CHECK(site.command("d/model/get", "") == R"({"property":"model","value":"CDE75G3","status":"ok"})");
}

TEST_CASE("panasonic-display: a cable that only hands requests back confirms nothing") {
  VirtualSite site{display_table("d", "panasonic-display")};
  site.cable("d").script = [](ByteView request) { return Bytes{request}; };
  CHECK(outcome(site.command("d/input/set", "hdmi2")) != "ok");
  CHECK(site.history("d/input/state").empty());
}

}  // namespace d2m::test::file_protocols
