import { execFileSync } from "node:child_process";
import { createCipheriv, createHash, randomBytes } from "node:crypto";

// DES takes seven bits of its key from each byte. Triple DES with one key is DES, which OpenSSL no longer offers.
function des(sevenBytes, block) {
  const bits = BigInt(`0x${sevenBytes.toString("hex")}`);
  const key = Buffer.from(Array.from({ length: 8 }, (_, i) => Number((bits >> BigInt(49 - 7 * i)) & 0x7fn) << 1));
  return createCipheriv("des-ede3", Buffer.concat([key, key, key]), null).update(block);
}

/** Returns the attributes of an MS-CHAPv2 request (RFC 2759 and 2548). radclient sends them, and can work out only those of version 1. */
export function msChapV2(username, password) {
  const [, ntHash] = execFileSync("smbencrypt", [password], { encoding: "utf8", stdio: "pipe" }).trim().split(/\s+/).slice(-2);
  const [ours, theirs] = [randomBytes(16), randomBytes(16)];
  const challenge = createHash("sha1").update(ours).update(theirs).update(username).digest().subarray(0, 8);
  const keys = Buffer.from(ntHash.padEnd(42, "0"), "hex");
  const proof = [0, 7, 14].map((at) => des(keys.subarray(at, at + 7), challenge));
  return { "MS-CHAP-Challenge": theirs, "MS-CHAP2-Response": Buffer.concat([Buffer.from([1, 0]), ours, Buffer.alloc(8), ...proof]) };
}
