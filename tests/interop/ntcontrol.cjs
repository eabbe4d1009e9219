// Sends one command with ntcontrol-connection, and prints the outcome as JSON.
// Arguments: port, password, and as JSON [NAME] to read, [NAME, VALUE] to write, or a command's bare text.
/* global console, process */
const library = require("ntcontrol-connection");

const [port, password, action] = process.argv.slice(2);
const client = new library.Client("127.0.0.1", Number(port), "admin1", password);

function send(text) {
  return client.sendCommand(text, library.CommandType.Ascii);
}

async function run(wanted) {
  if (typeof wanted === "string") return send(wanted);
  const [name, value] = wanted;
  const command = library[`${name}Command`];
  if (value === undefined) return command.parseResponse(await send(command.getQueryCommand()));
  return send(command.getSetCommand(value));
}

function finish(outcome) {
  console.log(JSON.stringify(outcome));
  process.exit();
}

client.autoResolve = () => {}; // or it would take 500 ms of silence on a busy machine for an answer
client.once("connect", () => run(JSON.parse(action)).then(finish, (error) => finish({ error: error.message })));
client.connect();
