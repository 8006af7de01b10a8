import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const onePixel = Buffer.from("R0lGODlhAQABAIAAAMzdzAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==", "base64");

/**
 * Plays a tile server, and as much of Stripe as one payment at a time and its refund take, on loopback. Its pay page pays at once.
 * Set `wrongAmount`, in minor units, to have the next payment be for that.
 */
export async function playOutside() {
  const outside = { tiles: [], webhookURL: "", webhookSecret: "whsec_for_the_tests", wrongAmount: undefined };
  let session;
  let sessions = 0;

  async function pay() {
    Object.assign(session, { status: "complete", payment_status: "paid", payment_intent: { id: `pi_${sessions}` } });
    session.amount_total = outside.wrongAmount ?? session.amount_total;
    outside.wrongAmount = undefined;
    const body = JSON.stringify({ id: `evt_${sessions}`, object: "event", type: "checkout.session.completed", livemode: true, data: { object: session } });
    const now = Math.floor(Date.now() / 1000);
    const signature = createHmac("sha256", outside.webhookSecret).update(`${now}.${body}`).digest("hex");
    await fetch(outside.webhookURL, { method: "POST", body, headers: { "stripe-signature": `t=${now},v1=${signature}` } });
  }

  function begin(form) {
    sessions += 1;
    session = {
      id: `cs_${sessions}`, object: "checkout.session", mode: "payment", livemode: true, status: "open", payment_status: "unpaid", url: `${outside.origin}/pay`,
      success_url: form.get("success_url"), client_reference_id: form.get("client_reference_id"),
      amount_total: Number(form.get("line_items[0][price_data][unit_amount]")), currency: form.get("line_items[0][price_data][currency]"),
    };
  }

  function refund(form) {
    return {
      id: `re_${sessions}`, object: "refund", status: "succeeded", payment_intent: form.get("payment_intent"),
      amount: Number(form.get("amount")), currency: session.currency, metadata: { teleops_reference: form.get("metadata[teleops_reference]") },
    };
  }

  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, outside.origin);
    if (pathname.startsWith("/tiles/")) {
      outside.tiles.push(pathname);
      return response.writeHead(200, { "content-type": "image/gif" }).end(onePixel);
    }
    if (pathname === "/pay") {
      await pay();
      return response.writeHead(303, { location: session.success_url }).end();
    }
    if (request.method === "POST" && pathname === "/v1/refunds") {
      return response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(refund(new URLSearchParams(await text(request)))));
    }
    if (request.method === "POST") {
      begin(new URLSearchParams(await text(request)));
    }
    const isList = request.method === "GET" && ["/v1/checkout/sessions", "/v1/refunds"].includes(pathname);
    return response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(isList ? { object: "list", data: [], has_more: false } : session));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(outside, { origin: `http://127.0.0.1:${server.address().port}`, stop: () => server.close() });
}
