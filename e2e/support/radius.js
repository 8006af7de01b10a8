import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createHash, createHmac } from "node:crypto";
import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

import { binary } from "./server.js";

export const loopback = "127.0.0.1";

const patience = 30_000;
// Debian keeps the server where only root's PATH looks.
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };

async function bind() {
  const socket = createSocket("udp4").bind(0, loopback);
  await once(socket, "listening");
  return socket;
}

async function freePorts() {
  const sockets = [await bind(), await bind()];
  const ports = sockets.map((socket) => socket.address().port);
  await Promise.all(sockets.map((socket) => once(socket.close(), "close")));
  return ports;
}

// In single quotes, radclient expands nothing.
function literal(value) {
  if (typeof value === "string") {
    return `'${value.replace(/['\\]/g, "\\$&")}'`;
  }
  return Buffer.isBuffer(value) ? `0x${value.toString("hex")}` : value;
}

/** Starts FreeRADIUS on loopback, with the configuration that the binary prints. */
export async function startFreeRADIUS(server, key) {
  const [auth, acct] = await freePorts();
  const folder = await mkdtemp(join(tmpdir(), "teleops-radius-"));
  const flags = ["--server", server.origin, "--address", loopback, "--auth-port", auth, "--acct-port", acct, "--run-as="];
  await writeFile(join(folder, "radiusd.conf"), execFileSync(binary, ["radius-config", ...flags]), { mode: 0o600 });
  const child = spawn("freeradius", ["-f", "-l", "stdout", "-d", folder], { env: { ...env, TELEOPS_RADIUS_KEY: key } });
  await once(child, "spawn").catch((cause) => {
    throw new Error("FreeRADIUS cannot be run: install freeradius, freeradius-rest and freeradius-utils", { cause });
  });
  const closed = once(child, "close");
  let log = "";
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => (log += chunk).includes("Ready to process requests") && resolve());
    closed.then(() => reject(new Error(`FreeRADIUS did not start:\n${log}`)));
  });

  /** Sends one packet with radclient, and returns the answer's type and attributes. With no answer, the type is undefined. */
  async function send(kind, secret, attributes, seconds = 5) {
    const client = spawn("radclient", ["-x", "-d", folder, "-r", "1", "-t", seconds, `${loopback}:${{ auth, acct }[kind]}`, kind, secret], { env });
    client.stdin.end(Object.entries(attributes).map(([name, value]) => `${name} = ${literal(value)}\n`).join(""));
    const [printed, complaints] = await Promise.all([text(client.stdout), text(client.stderr)]);
    assert.match(printed, /^Sent /m, complaints);
    const [, type, lines = ""] = /^Received (\S+).*\n((?:\t.*\n)*)/m.exec(printed) ?? [];
    return { type, ...Object.fromEntries([...lines.matchAll(/\t(\S+) = "?(.*?)"?\n/g)].map(([, name, value]) => [name, value])) };
  }

  async function stop() {
    child.kill("SIGTERM");
    await closed;
    await rm(folder, { recursive: true });
  }
  return { send, stop, log: () => log };
}

const md5 = (...parts) => createHash("md5").update(Buffer.concat(parts)).digest();

/** Checks a Disconnect-Request's two signatures as RFC 5176 has them, and returns its attributes by their numbers. */
function readDisconnect(packet, secret) {
  const [request, messageAuthenticator] = [40, 80];
  assert.equal(packet[0], request);
  const unsigned = Buffer.from(packet).fill(0, 4, 20);
  assert.deepEqual(packet.subarray(4, 20), md5(unsigned, Buffer.from(secret)));
  const attributes = {};
  for (let at = 20; at < packet.length; at += packet[at + 1]) {
    attributes[packet[at]] = packet.subarray(at + 2, at + packet[at + 1]);
    if (packet[at] === messageAuthenticator) {
      unsigned.fill(0, at + 2, at + 18);
    }
  }
  assert.deepEqual(attributes[messageAuthenticator], createHmac("md5", secret).update(unsigned).digest());
  return attributes;
}

/** Stands in for a router's port for Disconnect-Requests. */
export async function startRouter(secret) {
  const socket = await bind();
  const packets = on(socket, "message");

  /** Waits for a request, agrees to it, and returns whom it names. */
  async function nextDisconnect() {
    const silence = once(AbortSignal.timeout(patience), "abort").then(() => ({}));
    const { value: [packet, from] = [] } = await Promise.race([packets.next(), silence]);
    assert.ok(packet, "no Disconnect-Request came");
    const attributes = readDisconnect(packet, secret);
    const header = Buffer.from([41, packet[1], 0, 20]);
    socket.send([header, md5(header, packet.subarray(4, 20), Buffer.from(secret))], from.port, from.address);
    return { username: attributes[1].toString(), id: attributes[44].toString(), address: attributes[8].join(".") };
  }
  return { port: socket.address().port, nextDisconnect, stop: () => socket.close() };
}
