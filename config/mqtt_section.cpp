#include "config/mqtt_section.hpp"

#include "config/secret.hpp"
#include "config/tls_files.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

void read_urls(Section& section, MqttSettings& mqtt, const Environment& environment) {
  std::vector<BrokerUrl> urls;
  // A password with a comma in it has become several items, so the whole of a list is looked at first.
  const bool without_login = section.entry("url", [](const Entry& list) {
    for (const auto& item : list.children) refuse_login(item.text);
  });
  if (without_login) section.values("url", [&](const std::string& text) { urls.push_back(parse_broker_url(text)); });
  read_variable(environment, "DISPLAY2MQTT_MQTT_URL", section.problems(), [&](const std::string& list) {
    refuse_login(list);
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

}  // namespace

MqttSettings read_mqtt(Section section, const std::string& bridge_name, const std::filesystem::path& folder,
                       const Environment& environment) {
  MqttSettings mqtt;
  mqtt.client_id = "display2mqtt-" + bridge_name;
  section.read("enabled", mqtt.enabled, parse_flag);
  read_urls(section, mqtt, environment);
  read_credentials(section, mqtt, folder, environment);
  section.read("verify_hostname", mqtt.verify_hostname, parse_flag);
  read_tls_files(section, mqtt, folder);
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
  section.read("retain", mqtt.retain, parse_flag);
  section.read("low_latency", mqtt.low_latency, parse_flag);
  section.read("booleans", mqtt.booleans, parse_booleans);
  section.report_unknown_keys();
  return mqtt;
}

}  // namespace d2m
