// @bacnet-js/client as a process that bacnet_clients.py drives. Arguments: address, port and broadcast address.
/* global console, process */
const readline = require("node:readline");
const library = require("@bacnet-js/client");

const { ApplicationTag, ASN1_ARRAY_ALL, ConfirmedServiceChoice } = library;
const [host, port, broadcastAddress] = process.argv.slice(2);
const own = [host, Number(port)];
const client = new library.default({ interface: host, port: own[1], broadcastAddress, apduTimeout: 80000 });

const say = (message) => console.log(JSON.stringify(message));
const identifier = ([type, instance]) => ({ type, instance });
const pair = ({ type, instance }) => [type, instance];

function plain({ type, value }) {
  if (type === ApplicationTag.OBJECTIDENTIFIER) return pair(value);
  if (type === ApplicationTag.BOOLEAN) return Number(value);
  if (type !== ApplicationTag.BIT_STRING) return value;
  return [...Array(value.bitsUsed).keys()].filter((bit) => (value.value[bit >> 3] >> (bit & 7)) & 1);
}

function values(read) {
  if (read[0]?.type === ApplicationTag.ERROR) return { error: [read[0].value.errorClass, read[0].value.errorCode] };
  return read.map(plain);
}

function refusal({ message }) {
  const error = /Class:(\d+) - Code:(\d+)/.exec(message);
  return error ? error.slice(1).map(Number) : message;
}

function notice({ payload }, confirmed) {
  const listed = payload.values.map((each) => [each.property.id, plain(each.value[0])]);
  say({ notified: [payload.subscriberProcessId, confirmed, pair(payload.monitoredObjectId), listed] });
}

const actions = {
  who_is: (to, low, high) => client.whoIs(to, low === null ? {} : { lowLimit: low, highLimit: high }),
  async read(to, target, number, index) {
    const read = await client.readProperty(to, identifier(target), number, { arrayIndex: index ?? ASN1_ARRAY_ALL });
    return values(read.values);
  },
  async read_many(to, wanted) {
    const request = wanted.map(([target, numbers]) => ({
      objectId: identifier(target),
      properties: numbers.map((id) => ({ id, index: ASN1_ARRAY_ALL })),
    }));
    const found = await client.readPropertyMultiple(to, request);
    return found.values.flatMap((one) => one.values.map((each) => [pair(one.objectId), each.id, values(each.value)]));
  },
  write: (to, target, number, type, value, priority) =>
    client.writeProperty(to, identifier(target), number, [{ type, value }], { priority }),
  write_many: (to, writes) =>
    client.writePropertyMultiple(
      to,
      writes.map(([target, id, type, value, priority]) => ({
        objectId: identifier(target),
        values: [{ property: { id, index: ASN1_ARRAY_ALL }, value: [{ type, value }], priority }],
      })),
    ),
  subscribe: (to, target, subscriber, confirmed, seconds) =>
    client.subscribeCov(to, identifier(target), subscriber, confirmed === null, confirmed, seconds),
  control: (to, state) => client.deviceCommunicationControl(to, 0, state),
};

function recordDatagrams(socket) {
  const send = socket.send.bind(socket);
  socket.prependListener("message", (data, from) => say({ datagram: [[from.address, from.port], own, data.toString("hex")] }));
  socket.send = (data, start, length, toPort, toHost) => {
    say({ datagram: [own, [toHost, toPort], data.toString("hex", start, start + length)] });
    send(data, start, length, toPort, toHost);
  };
}

async function serve() {
  say({ answer: {} });
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [action, address, ...rest] = JSON.parse(line);
    try {
      say({ answer: { value: (await actions[action](address ? { address } : undefined, ...rest)) ?? null } });
    } catch (error) {
      say({ answer: { refused: refusal(error) } });
    }
  }
  process.exit();
}

recordDatagrams(client._transport._server);
client.on("iAm", ({ header, payload }) =>
  say({ i_am: [payload.deviceId, header.sender.address, payload.maxApdu, payload.segmentation, payload.vendorId] }),
);
client.on("covNotifyUnconfirmed", (heard) => notice(heard, false));
client.on("covNotify", (heard) => {
  client.simpleAckResponse(heard.header.sender, ConfirmedServiceChoice.CONFIRMED_COV_NOTIFICATION, heard.invokeId);
  notice(heard, true);
});
client.on("listening", serve);
