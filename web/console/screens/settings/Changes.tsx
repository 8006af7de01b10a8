import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { reworded } from "../../api/failure.ts";
import { graphql } from "../../api/graphql.ts";
import { time } from "../../ui/format.ts";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";

const Names = graphql(`
  query Names($ids: [ID!]!) {
    nodes(ids: $ids) {
      id
      ... on Tenant { name } ... on User { name } ... on Designation { name } ... on Team { name } ... on Site { name } ... on Region { name }
      ... on Project { name } ... on Plan { name } ... on Customer { name } ... on PointOfSale { name } ... on EquipmentModel { name }
      ... on EquipmentCategory { name } ... on Task { name: title } ... on Member { name: email } ... on BillingAccount { name: code }
      ... on Invoice { number }
    }
  }
`);

interface Change {
  field: string;
  old?: string | null;
  new?: string | null;
  redacted: boolean;
}

const anID = /\b([a-z]+)_[0-9a-hjkmnp-tv-z]{26}\b/g;
const aTime = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/;

/** The trail keeps a list or a record as JSON. */
function parsed(value: string): unknown {
  try {
    return /^[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function inWords(value: unknown): string {
  if (Array.isArray(value)) {
    return value.map(inWords).join(value.some((one) => typeof one === "object") ? "\n" : ", ");
  }
  if (typeof value === "object") {
    return Object.entries(value ?? {}).map(([name, part]) => [words(name), inWords(part)]).filter(([, part]) => part).map((pair) => pair.join(": ")).join("; ");
  }
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return aTime.test(text) ? time(text) : ({ true: "Yes", false: "No" }[text] ?? (/^[A-Z_]+$/.test(text) ? reworded(text) : text));
}

/** What an audit entry changed, with records by their names where the reader may see them. */
export function Changes({ of }: { of: Change[] }): ReactNode {
  const ids = [...new Set(of.flatMap((change) => `${change.old ?? ""} ${change.new ?? ""}`.match(anID) ?? []))].slice(0, 200);
  const found: ({ id: string; name?: string; number?: string | null } | null)[] = useData(Names, ids.length > 0 && { ids }).data?.nodes ?? [];
  function shown(value?: string | null): ReactNode {
    const text = inWords(parsed(value ?? "")).replace(anID, (id, kind: string) => {
      const record = found.find((one) => one?.id === id);
      return record?.name ?? record?.number ?? `${words(kind)} …${id.slice(-4)}`;
    });
    return <span style={{ whiteSpace: "pre-line" }}>{text}</span>;
  }
  return (
    <Rows
      of={of}
      columns={[["Field", ({ field }) => words(field.replace(/(_id|ID)$/, ""))], ["Before", ({ old }) => shown(old)], ["After", (change) => (change.redacted ? "Not kept" : shown(change.new))]]}
    />
  );
}
