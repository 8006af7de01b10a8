import { ask } from "../../api/client.ts";
import type { DocumentFormat } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import type { Action } from "../../ui/Actions.tsx";
import { download } from "../../ui/address.ts";

const File = graphql(`
  query File($id: ID!, $format: DocumentFormat!) {
    node(id: $id) { ... on Invoice { file(format: $format) { url } } ... on CreditNote { file(format: $format) { url } } ... on Payment { proof { url } } }
  }
`);

/** Saves an invoice, a credit note or a payment's proof. A link lasts minutes, so it is asked for at the click. */
export const save = (label: string, id: string, format: DocumentFormat = "PDF"): Action => ({
  label,
  async start() {
    const { file, proof } = (await ask(File, { id, format })).node as Record<string, { url: string } | undefined>;
    download((file ?? proof)?.url ?? "");
  },
});
