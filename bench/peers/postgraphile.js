// PostGraphile on Teleops's own tables and row security. It checks the same tokens, and prints its address once it is ready.
import { createHmac, timingSafeEqual } from "node:crypto";
import { createServer } from "node:http";

import { postgraphile } from "postgraphile";
import { makePgService } from "postgraphile/adaptors/pg";
import { grafserv } from "postgraphile/grafserv/node";
import { PostGraphileAmberPreset } from "postgraphile/presets/amber";

function tenantOf(authorization) {
  const [header, claims, signature] = authorization.slice("Bearer ".length).split(".");
  const expected = createHmac("sha256", process.env.SIGNING_KEY).update(`${header}.${claims}`).digest();
  const { tenant, exp } = JSON.parse(Buffer.from(claims, "base64url"));
  return timingSafeEqual(expected, Buffer.from(signature, "base64url")) && exp > Date.now() / 1000 ? tenant : "";
}

const instance = postgraphile({
  extends: [PostGraphileAmberPreset],
  pgServices: [makePgService({ connectionString: process.env.DATABASE_URL, schemas: ["public"], pubsub: false })],
  grafast: { context: ({ node }) => ({ pgSettings: { "teleops.tenant": tenantOf(node.req.headers.authorization), "teleops.caller": "staff" } }) },
});

const server = createServer();
await instance.createServ(grafserv).addTo(server);
await instance.getSchema();
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
