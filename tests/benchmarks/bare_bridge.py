"""The least that turns one topic into a confirmed state: write, read back, publish. Arguments: two ports, the QoS."""

import socket
import sys

import paho.mqtt.client as mqtt

qos = int(sys.argv[3])
display = socket.create_connection(("127.0.0.1", int(sys.argv[2])))
display.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def on_message(client, _data, message):
    display.sendall(b"\x0f001VOLW%03d0\r" % int(message.payload))
    display.recv(13)
    display.sendall(b"\x0f001VOSR0000\r")
    client.publish("display2mqtt/script/volume/state", int(display.recv(13)[8:11]), qos=qos, retain=True)


client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
client.on_message = on_message
client.on_subscribe = lambda *_: print("ready", flush=True)
client.connect("127.0.0.1", int(sys.argv[1]))
client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client.subscribe("display2mqtt/script/volume/set", qos=qos)
client.loop_forever()
