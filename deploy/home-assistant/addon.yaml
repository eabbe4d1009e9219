name: display2mqtt
version: "@version@"
slug: display2mqtt
description: Commercial displays and projectors on RS-232 or TCP as MQTT devices
arch: [aarch64, amd64]
uart: true
services: ["mqtt:want"]
map:
  - type: addon_config
    read_only: false
ingress: true
ingress_port: 8099
panel_icon: mdi:monitor
panel_title: Displays
ports:
  8099/tcp: null
ports_description:
  8099/tcp: The status page and /metrics, for those who have the token
options:
  use_home_assistant_broker: true
  log_level: info
schema:
  use_home_assistant_broker: bool
  log_level: list(trace|debug|info|warning|error)
  scan: str?
  token: password?
