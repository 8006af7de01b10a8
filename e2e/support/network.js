import { once } from "node:events";
import { createServer, request } from "node:http";

/**
 * A phone's link to the server, on loopback. It can be down, and `meddle` can answer for each request with
 * "cut" (half of it gets through), "lose" (all of it does, and the answer does not), or a function that rewrites the answer.
 */
export async function openNetwork(t, server) {
  const network = { down: false, meddle: () => undefined, requests: [], bytes: new Map() };
  const proxy = createServer(async (incoming, outgoing) => {
    const body = Buffer.concat(await incoming.toArray().catch(() => []));
    const sent = { url: incoming.url, headers: incoming.headers, text: body.toString("latin1"), isUpload: /^multipart/.test(incoming.headers["content-type"]) };
    if (network.down) {
      return incoming.socket.destroy();
    }
    network.requests.push(sent);
    const fate = network.meddle(sent);
    const headers = { ...incoming.headers, ...(typeof fate === "function" && { "accept-encoding": "identity" }) };
    const onward = request(server.origin + incoming.url, { method: incoming.method, headers, agent: false });
    onward.on("error", () => outgoing.destroy());
    outgoing.on("close", () => onward.destroy());
    if (fate === "cut") {
      return onward.write(body.subarray(0, body.length / 2), () => outgoing.destroy());
    }
    onward.end(body).on("response", async (answer) => {
      network.bytes.set(incoming.url, Number(answer.headers["content-length"]));
      if (fate === "lose") {
        outgoing.destroy();
      } else if (fate) {
        const text = fate(Buffer.concat(await answer.toArray()).toString());
        outgoing.writeHead(answer.statusCode, { ...answer.headers, "content-length": Buffer.byteLength(text) }).end(text);
      } else {
        // Chromium quietly repeats a request that fails on a connection that it has used before.
        answer.on("error", () => outgoing.destroy()).pipe(outgoing.writeHead(answer.statusCode, { ...answer.headers, connection: "close" }));
      }
    });
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  t.after(() => proxy.close().closeAllConnections());
  return Object.assign(network, { origin: `http://127.0.0.1:${proxy.address().port}`, drop: () => proxy.closeAllConnections() });
}
