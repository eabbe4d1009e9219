#include "config/shard.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/settings.hpp"

namespace d2m::test {
namespace {

std::string lg_with(const std::string& id, const std::string& keys) {
  return "[displays." + id + "]\nprotocol = 'lg'\nport = '/dev/" + id + "'\n" + keys + "\n";
}

}  // namespace

TEST_CASE("BACnet is off without its table, and on loopback and read-only by default") {
  CHECK_FALSE(load(lg_with("a", "number = 1"), {{"DISPLAY2MQTT_BACNET_LISTEN", "0.0.0.0"}}).settings.bacnet);
  const auto usual = load("[bacnet]\ndevice_instance = 0").settings.bacnet.value();
  CHECK(to_text(usual.listen) == "127.0.0.1:47808");
  CHECK(usual.writers.empty());

  const auto* const text =
      "[bacnet]\ndevice_instance = '12'\nlisten = '192.0.2.2'\nbbmd = '192.0.2.1:47809'\n"
      "writers = ['192.0.2.16/28', '192.0.2.5', '0.0.0.0/0']";
  const auto full = load(text).settings.bacnet.value();
  CHECK(to_text(full.listen) + " " + to_text(full.bbmd.value()) == "192.0.2.2:47808 192.0.2.1:47809");
  CHECK(full.writers.at(0).contains(0xC000021F));
  CHECK_FALSE(full.writers.at(0).contains(0xC0000220));
  CHECK_FALSE(full.writers.at(1).contains(0xC0000204));
  CHECK(full.writers.at(2).contains(0x0A000001));
  CHECK(to_text(load(text, {{"DISPLAY2MQTT_BACNET_LISTEN", "0.0.0.0:47810"}}).settings.bacnet->listen) ==
        "0.0.0.0:47810");
}

TEST_CASE("a mistake in the BACnet table names its place and cause") {
  CHECK_CONTAINS(problems_in("[bacnet]"), "site.toml:1: bacnet.device_instance: missing");
  CHECK_CONTAINS(problems_in("[bacnet]\ndevice_instance = 4194303"), "from 0 to 4194302");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"listen = 'bms.example'", "listen: \"bms.example\" is not an IPv4 address"},
      {"listen = '[::1]:47808'", "listen: \"::1\" is not an IPv4 address"},
      {"listen = ':47808'", "listen: \":47808\" needs an address"},
      {"writers = '192.0.2.5/28'",
       "writers: \"192.0.2.5/28\" could mean the host 192.0.2.5 or the network 192.0.2.0/28"},
      {"writers = '192.0.2.0/33'", "writers: \"192.0.2.0/33\" needs a length from 0 to 32"},
      {"writers = '0.0.0.0'", "writers: 0.0.0.0 is nobody's address"},
      {"bbmd = '192.0.2.1'", "bbmd: cannot be reached from 127.0.0.1:47808"},
      {"device_name = ''", "device_name: must not be empty"},
      {"writer = []", "writer: unknown key; did you mean \"writers\"?"},
  };
  for (const auto& [key, message] : cases)
    CHECK_CONTAINS(problems_in("[bacnet]\ndevice_instance = 1\n" + key), "site.toml:3: bacnet." + message);

  auto settings = load("[bacnet]\ndevice_instance = 4194301").settings;
  CHECK_THROWS_AS(keep_shard(settings, {0, 3}), BadValue);
  keep_shard(settings, {1, 2});
  CHECK(settings.bacnet->device_instance == 4194302);
}

TEST_CASE("displays and groups each have a number of their own") {
  const auto a = lg_with("a", "number = 7\ngroups = 'hall'");
  CHECK(load(a + lg_with("b", "") + "[groups.hall]\nnumber = 50\n[groups.all]\nNumber = '41000'").settings.numbers ==
        Numbers{{"a", 7}, {"all", 41000}, {"hall", 50}});
  CHECK(problems_in(a + lg_with("b", "number = 7")) == "site.toml:9: displays.b.number: number 7 is already used by a");
  CHECK(problems_in(a + "[groups.hall]\nnumber = 7") ==
        "site.toml:7: groups.hall.number: number 7 is already used by a");
  CHECK(problems_in(a + "[groups.hal]\nnumber = 8") ==
        "site.toml:6: groups.hal: no display has this among its groups; did you mean \"hall\"?");
  CHECK_CONTAINS(problems_in(a + "[groups]\nhall = 8"), "groups.hall: each group needs a table of its own");
  CHECK_CONTAINS(problems_in(lg_with("a", "number = 41001")), "from 1 to 41000");
  CHECK(problems_in("[defaults]\nnumber = 1\n" + lg_with("a", "") + lg_with("b", "")) ==
        "site.toml:2: defaults.number: cannot be a default: each display needs its own");

  const Scratch folder;
  const auto with_rows = [&](const std::string& rows) {
    return "inventory = '" + folder.write("list.csv", "id,protocol,port,Number\n" + rows) + "'\n" + a;
  };
  CHECK(load(with_rows("b,lg,/dev/b,008\nc,lg,/dev/c,\n")).settings.numbers == Numbers{{"a", 7}, {"b", 8}});
  CHECK_CONTAINS(problems_in(with_rows("b,lg,/dev/b,7\n")), "row 2, column D (number): number 7 is already used by a");
}

}  // namespace d2m::test
