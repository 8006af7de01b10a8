import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { msChapV2 } from "./support/mschap.js";
import { loopback, startFreeRADIUS, startRouter } from "./support/radius.js";
import { startServer } from "./support/server.js";

const secret = "router-%{secret}\\n";
const methods = {
  PAP: (_, password) => ({ "User-Password": password }),
  CHAP: (_, password) => ({ "CHAP-Password": Buffer.from(password) }),
  "MS-CHAPv2": msChapV2,
};

let server, headers, freeradius, router, north, home;

const ask = (query, variables) => run(server, query, variables, headers);

async function mutate(name, input, selection = "id") {
  const type = name.replace(/^./, (first) => first.toUpperCase());
  return (await ask(`mutation ($input: ${type}Input!) { answer: ${name}(input: $input) { ${selection} } }`, { input })).answer;
}

const look = async (who, selection) => (await ask(`query ($id: ID!) { node(id: $id) { ... on Subscriber { ${selection} } } }`, { id: who.id })).node;

/** Registers a subscriber on Home 100, whose account has a clock of its own. */
async function connect(name, connection) {
  const details = { name, phone: "98765 43210", email: `${name}@demo.example`, address: { line: "1 Test Lane", state: "Madhya Pradesh" } };
  const { subscriber, password } = await mutate(
    "registerSubscriber",
    { ...details, pointOfSaleID: north, connection, sandbox: true },
    "password subscriber { id username account { id } ipAddress { address } }",
  );
  await mutate("subscribe", { idempotencyKey: randomUUID(), accountID: subscriber.account.id, planID: home });
  return { ...subscriber, password: password ?? connection.password };
}

const signed = { "Message-Authenticator": 0 };
const dial = (who, attributes = { "User-Password": who.password }) =>
  freeradius.send("auth", secret, { ...signed, "User-Name": who.username, "Framed-Protocol": 1, ...attributes });

async function report(who, status, attributes) {
  const packet = { "Acct-Status-Type": status, "User-Name": who.username, "Acct-Session-Id": "81a00001", "Framed-IP-Address": "203.0.113.9", ...attributes };
  assert.equal((await freeradius.send("acct", secret, packet)).type, "Accounting-Response", freeradius.log());
}

before(async () => {
  server = await startServer("--router-networks", `${loopback}/32`);
  headers = await signIn(server, "isp");
  router = await startRouter(secret);
  await mutate("createRouter", { name: "Test", address: loopback, secret, disconnectPort: router.port });
  const key = await mutate("createAPIKey", { name: "Test", permissions: ["network.serve"] }, "secret");
  const { pointsOfSale, plans } = await ask(`{ pointsOfSale { nodes { id } } plans(where: { key: "home" }) { nodes { id } } }`);
  [north, home] = [pointsOfSale.nodes[0].id, plans.nodes[0].id];
  freeradius = await startFreeRADIUS(server, key.secret);
});

after(async () => {
  router?.stop();
  await freeradius?.stop();
  await server?.stop();
});

test("PAP, CHAP and MS-CHAPv2 are accepted with the right password, whatever is in it, and only then", async () => {
  for (const [i, password] of [undefined, "pass%{x}word", "%{User-Name}", `a\\n"b' \\\\c\\`, "0x4142434445"].entries()) {
    const who = await connect(`dialler${i}`, { type: "PPPOE", password, staticAddress: true });
    for (const [method, prove] of Object.entries(methods)) {
      const reply = await dial(who, prove(who.username, who.password));
      const got = [reply.type, reply["Mikrotik-Rate-Limit"], reply["Framed-IP-Address"], reply["Acct-Interim-Interval"]];
      assert.deepEqual(got, ["Access-Accept", "20M/100M", who.ipAddress.address, "600"], `${method} with ${who.password}\n${freeradius.log()}`);
      assert.equal(Object.keys(reply)[1], "Message-Authenticator");
      assert.equal("MS-CHAP2-Success" in reply, method === "MS-CHAPv2");
    }
  }
  const who = await connect("guesser", { type: "PPPOE", password: "pass%{x}word" });
  for (const prove of Object.values(methods)) {
    const reply = await dial(who, prove(who.username, "password"));
    assert.deepEqual([reply.type, reply["Mikrotik-Rate-Limit"]], ["Access-Reject", undefined]);
  }
});

test("a static subscriber is known by their MAC address", async () => {
  const who = await connect("cabled", { type: "STATIC", macAddress: "02:00:5e:10:20:30" });
  const reply = await freeradius.send("auth", secret, { ...signed, "User-Name": "02:00:5E:10:20:30", "User-Password": "x" });
  assert.deepEqual([reply.type, reply["Framed-IP-Address"], reply["Framed-IP-Netmask"]], ["Access-Accept", who.ipAddress.address, "255.255.255.240"]);
});

test("a wrong secret and an unsigned request get no answer", async () => {
  const who = await connect("careless", { type: "PPPOE" });
  const packet = { "User-Name": who.username, "User-Password": who.password };
  assert.equal((await freeradius.send("auth", "another secret", { ...signed, ...packet }, 1)).type, undefined);
  assert.equal((await freeradius.send("auth", secret, packet, 1)).type, undefined);
});

test("accounting turns into usage", async () => {
  const who = await connect("busy", { type: "PPPOE" });
  const counters = (seconds, octets) => ({ "Acct-Session-Time": seconds, "Acct-Output-Octets": octets });
  const upload = { "Acct-Input-Gigawords": 2, "Acct-Input-Octets": 705_032_704 };
  await report(who, "Start");
  await report(who, "Interim-Update", counters(1, 100));
  await report(who, "Interim-Update", counters(1, 100));
  await report(who, "Stop", { ...counters(3, 250), ...upload });
  await report(who, "Interim-Update", counters(2, 200));
  const { dataUsage } = await ask(`query ($id: ID) { dataUsage(input: { subscriberID: $id }) { uploadBytes downloadBytes } }`, { id: who.id });
  assert.deepEqual(dataUsage, [{ uploadBytes: 9_294_967_296, downloadBytes: 250 }]);
});

test("an unpaid subscriber is suspended, disconnected and rejected, and accepted again after paying", async () => {
  const who = await connect("late", { type: "PPPOE" });
  const granted = await dial(who);
  assert.equal(granted.type, "Access-Accept");
  await report(who, "Start", { Class: Buffer.from(granted.Class.slice(2), "hex") });
  assert.deepEqual(await look(who, "networkSessions { nodes { unwanted } }"), { networkSessions: { nodes: [{ unwanted: false }] } });

  const day = 86_400_000;
  await mutate("advanceClock", { accountID: who.account.id, to: new Date(Date.now() + 45 * day).toISOString() });
  assert.deepEqual(await look(who, "status suspendedFor"), { status: "SUSPENDED", suspendedFor: ["NON_PAYMENT"] });
  assert.deepEqual(await router.nextDisconnect(), { username: who.username, id: "81a00001", address: "203.0.113.9" });
  assert.equal((await dial(who)).type, "Access-Reject");

  const { account } = await look(who, "account { invoices { nodes { id due { amount currency } } } }");
  for (const { id, due } of account.invoices.nodes) {
    await mutate("recordPayment", { idempotencyKey: randomUUID(), invoiceID: id, amount: due, method: "CASH" });
  }
  assert.equal((await dial(who)).type, "Access-Accept");
});
