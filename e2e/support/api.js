import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";

import { password } from "./server.js";

/** Runs an operation that must succeed, and returns its data. */
export async function run(server, query, variables = {}, headers = {}) {
  const response = await fetch(server.url, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  assert.equal(errors, undefined);
  return data;
}

/** Returns the headers of a sample sign-in, such as "circle". */
export async function signIn(server, mailbox) {
  const input = { email: `${mailbox}@demo.example`, password };
  const { login } = await run(server, `mutation ($input: LoginInput!) { login(input: $input) { accessToken } }`, { input });
  return { Authorization: `Bearer ${login.accessToken}` };
}

/** Returns the caller's task in progress, with its progress and its next pending item. */
export async function taskInProgress(server, headers) {
  const query = `{
    tasks(first: 1, where: { status: IN_PROGRESS }) {
      nodes {
        id
        progress { sequence step found pending }
        verifications(first: 1, where: { result: PENDING }) { nodes { id site { latitude longitude } } }
      }
    }
  }`;
  const [{ id, progress, verifications }] = (await run(server, query, {}, headers)).tasks.nodes;
  return { id, progress, nextItem: verifications.nodes[0] };
}

const fixAt = ({ site }) => ({ ...site, accuracyMeters: 5, capturedAt: new Date().toISOString() });

export async function verify(server, headers, item, finding = { result: "FOUND" }) {
  const input = { idempotencyKey: randomUUID(), verificationID: item.id, ...finding, fix: fixAt(item) };
  await run(server, `mutation ($input: VerifyEquipmentInput!) { verifyEquipment(input: $input) { id } }`, { input }, headers);
}

export async function uploadPhoto(server, headers, item, kind, bytes) {
  const input = { idempotencyKey: randomUUID(), verificationID: item.id, kind, file: null, fix: fixAt(item) };
  const body = new FormData();
  body.set("operations", JSON.stringify({ query: `mutation ($input: UploadPhotoInput!) { uploadPhoto(input: $input) { id } }`, variables: { input } }));
  body.set("map", JSON.stringify({ 0: ["variables.input.file"] }));
  body.set("0", new Blob([bytes]), "photo.png");
  assert.equal((await (await fetch(server.url, { method: "POST", headers, body })).json()).errors, undefined);
}
