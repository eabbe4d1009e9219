# The bridge and a Mosquitto of its own. docs/installing.md has the steps.
services:
  display2mqtt:
    build: ../..
    image: display2mqtt
    restart: unless-stopped
    depends_on: [mosquitto]
    environment:
      DISPLAY2MQTT_HTTP_TOKEN: ${DISPLAY2MQTT_HTTP_TOKEN:?put one in .env, as docs/installing.md shows}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./config:/etc/display2mqtt:ro"]
    # devices: ["/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A1B2C3-if00-port0:/dev/ttyUSB0"]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    # It takes anyone, so it is open to this machine alone. Add a password_file before you widen that.
    ports: ["127.0.0.1:1883:1883"]
    volumes: ["./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro"]
