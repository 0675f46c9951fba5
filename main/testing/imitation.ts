// An imitation is a relay on loopback in front of a real server. It refuses and rewrites what a hosted service is
// reported to. None has been compared with the service itself.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { BSON } from 'mongodb';

const OP_REPLY = 1;
const OP_QUERY = 2004;
const OP_MSG = 2013;
const HEADER = 16;
const ATLAS_LONGEST_MS = 300_000;

const nameOf = (command) => Object.keys(command)[0];
const isHello = (command) => /^(hello|ismaster)$/i.test(nameOf(command));
const atlasError = (errmsg: string) => ({ code: 8000, codeName: 'AtlasError', errmsg });
const notAllowed = (command) =>
  atlasError(`user is not allowed to do action [${nameOf(command)}] on [${command.$db}.]`);

/** Says whether a key of this name stands anywhere in the value. */
const mentions = (value, key: string) =>
  value !== null &&
  typeof value === 'object' &&
  Object.entries(value).some(([name, inner]) => name === key || mentions(inner, key));

export const atlasSharedTier = {
  refuse(command) {
    const name = nameOf(command);
    if (command.maxTimeMS > ATLAS_LONGEST_MS) return atlasError(`maxTimeMS is limited to ${ATLAS_LONGEST_MS}`);
    if (command.authorizedDatabases) return atlasError('(Unauthorized) not authorized on admin to execute command');
    if (command.pipeline?.[0]?.$currentOp?.allUsers) return atlasError('$currentOp allUsers is not allowed');
    if (name === 'listCollections' && !command.authorizedCollections) return notAllowed(command);
    if (['config', 'local'].includes(command.$db)) return notAllowed(command);
    const refused = ['killSessions', 'getParameter', 'getLog', 'profile', 'hostInfo', 'replSetGetStatus', 'listShards'];
    return refused.includes(name) ? atlasError(`CMD_NOT_ALLOWED: ${name}`) : undefined;
  },
};

function compatibleServer({ unsupported, notRetryable, marks }) {
  return {
    refuse(command) {
      if (command.autocommit === false) return unsupported('transactions');
      if (command.txnNumber !== undefined) return notRetryable;
      if (nameOf(command) === 'explain' && (command.explain.update || command.explain.delete))
        return unsupported('explain of a write');
      if (['killSessions', 'getParameter', 'profile'].includes(nameOf(command))) return unsupported(nameOf(command));
      const missing = ['$expr', '$bsonSize', '$documents', '$changeStream', 'bypassEmptyTsReplacement', 'showRecordId'];
      const used = missing.find((key) => mentions(command, key));
      return used && unsupported(used);
    },
    rewrite(command, reply) {
      if (nameOf(command) === 'buildInfo') return { ok: 1, version: '5.0.0', ...marks };
      const { topologyVersion, ...rest } = reply;
      return isHello(command) && topologyVersion ? { ...rest, maxWireVersion: 13 } : undefined;
    },
  };
}

export const cosmosDb = compatibleServer({
  unsupported: (what) => ({ code: 115, codeName: 'CommandNotSupported', errmsg: `${what} is not supported` }),
  notRetryable: { code: 2, codeName: 'BadValue', errmsg: 'Retryable writes are not supported.' },
  marks: { _t: 'BuildInfoResponse' },
});

export const documentDb = compatibleServer({
  unsupported: (what) => ({ code: 303, errmsg: `Feature not supported: ${what}` }),
  notRetryable: { code: 301, errmsg: 'Retryable writes are not supported' },
  marks: {},
});

/** Calls `onMessage` with each whole message that arrives on the socket. */
function readMessages(socket, onMessage) {
  let chunks = [];
  let length = 0;
  socket.on('data', (chunk) => {
    chunks.push(chunk);
    length += chunk.length;
    while (length >= HEADER) {
      if (chunks[0].length < HEADER) chunks = [Buffer.concat(chunks)];
      const size = chunks[0].readInt32LE(0);
      if (length < size) return;
      const all = Buffer.concat(chunks);
      chunks = [all.subarray(size)];
      length -= size;
      onMessage(all.subarray(0, size));
    }
  });
}

/** Returns where the message's first document starts. The driver and the server both put the command's body first. */
function bodyOffset(message: Buffer) {
  const code = message.readInt32LE(12);
  if (code === OP_QUERY) return message.indexOf(0, HEADER + 4) + 9;
  return code === OP_REPLY ? HEADER + 20 : HEADER + 5;
}

function bodyOf(message: Buffer, options = {}) {
  const start = bodyOffset(message);
  const bytes = message.subarray(start, start + message.readInt32LE(start));
  return BSON.deserialize(bytes, { validation: { utf8: false }, bsonRegExp: true, ...options });
}

function withBody(start: Buffer, body) {
  const message = Buffer.concat([start, BSON.serialize(body)]);
  message.writeInt32LE(message.length, 0);
  return message;
}

function refusalOf(request: Buffer, error) {
  const start = Buffer.alloc(HEADER + 5);
  start.writeInt32LE(request.readInt32LE(4), 8);
  start.writeInt32LE(OP_MSG, 12);
  return withBody(start, { ok: 0, ...error });
}

/**
 * `refuse` returns the error for a command that must not reach the server, and `rewrite` another reply for one that
 * did. `sent` has every command but the handshakes and heartbeats, and `refused` the names of those that were refused.
 */
export async function startImitation(server, { refuse = () => undefined, rewrite = () => undefined }) {
  const sockets = new Set();
  const sent = [];
  const refused = [];
  const relay = createServer((near) => {
    const far = connect(server.port, '127.0.0.1');
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.setNoDelay().on('error', () => undefined);
      socket.on('close', () => [near, far].forEach((one) => one.destroy()));
    }
    let command;
    readMessages(near, (message) => {
      command = bodyOf(message);
      if (!isHello(command)) sent.push(command);
      const error = refuse(command);
      if (!error) return far.write(message);
      refused.push(nameOf(command));
      near.write(refusalOf(message, error));
    });
    readMessages(far, (message) => {
      const reply = rewrite(command, bodyOf(message, { promoteLongs: false }));
      near.write(reply ? withBody(message.subarray(0, bodyOffset(message)), reply) : message);
    });
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const address = `127.0.0.1:${relay.address().port}`;
  return {
    ...server,
    address,
    uri: `mongodb://${address}/?directConnection=true`,
    sent,
    refused,
    stop: () => {
      relay.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
