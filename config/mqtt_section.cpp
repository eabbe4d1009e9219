#include "config/mqtt_section.hpp"

#include <algorithm>

#include "config/secret.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

void read_urls(Section& section, MqttSettings& mqtt, const Environment& environment) {
  std::vector<BrokerUrl> urls;
  section.values("url", [&](const std::string& text) { urls.push_back(parse_broker_url(text)); });
  read_variable(environment, "DISPLAY2MQTT_MQTT_URL", section.problems(), [&](const std::string& list) {
    urls.clear();
    for (const auto text : split(list, ',')) urls.push_back(parse_broker_url(trim(text)));
  });
  if (!urls.empty()) mqtt.urls = std::move(urls);
}

void read_credentials(Section& section, MqttSettings& mqtt, const std::filesystem::path& folder,
                      const Environment& environment) {
  section.read("username", mqtt.username, parse_label);
  const auto password_override = environment("DISPLAY2MQTT_MQTT_PASSWORD");
  mqtt.password = read_secret(section, "password", folder, password_override.has_value());
  mqtt.username = environment("DISPLAY2MQTT_MQTT_USERNAME").value_or(mqtt.username);
  mqtt.password = password_override.value_or(mqtt.password);
  if (!mqtt.password.empty() && mqtt.username.empty()) section.report("username", "a password needs a username");
}

void read_tls(Section& section, MqttSettings& mqtt, const std::filesystem::path& folder) {
  const auto readable_file = [&](const std::string& path) {
    if (!std::ranges::all_of(mqtt.urls, &BrokerUrl::uses_tls)) {
      throw BadValue{"needs an mqtts:// or wss:// URL; with a plain one, nothing would be encrypted"};
    }
    if (read_file(folder / path).find("-----BEGIN") == std::string::npos) {
      throw BadValue{in_quotes(path) + " is not in PEM format"};
    }
    return (folder / path).string();
  };
  section.read("ca_file", mqtt.ca_file, readable_file);
  section.read("cert_file", mqtt.cert_file, readable_file);
  section.read("key_file", mqtt.key_file, readable_file);
  if (section.has("key_file") && !section.has("cert_file")) section.report("key_file", "needs cert_file too");
}

}  // namespace

MqttSettings read_mqtt(Section section, const std::string& bridge_name, const std::filesystem::path& folder,
                       const Environment& environment) {
  MqttSettings mqtt;
  mqtt.client_id = "display2mqtt-" + bridge_name;
  read_urls(section, mqtt, environment);
  read_credentials(section, mqtt, folder, environment);
  read_tls(section, mqtt, folder);
  section.read("base_topic", mqtt.base_topic, parse_topic_prefix);
  section.value("client_id", [&](const std::string& text) {
    if (text.empty()) throw BadValue{"must not be empty"};
    mqtt.client_id = parse_label(text);
  });
  section.value("qos", [&](const std::string& text) { mqtt.qos = parse_whole_number(text, 0, 2); });
  section.value("keepalive", [&](const std::string& text) {
    mqtt.keepalive = parse_duration(text);
    if (mqtt.keepalive < 1s || mqtt.keepalive > 1h) throw BadValue{"must be from 1s to 1h"};
  });
  section.read("republish_interval", mqtt.republish_interval, parse_interval);
  section.read("low_latency", mqtt.low_latency, parse_flag);
  section.read("booleans", mqtt.booleans, parse_booleans);
  section.report_unknown_keys();
  return mqtt;
}

}  // namespace d2m
