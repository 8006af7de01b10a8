import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { statusNames } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { time } from "../../ui/format.ts";
import { Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { permissionInWords } from "../people/permissions.tsx";
import { nameInWords } from "./auditWords.ts";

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

/** A code that someone typed may look like one of the API's statuses, and must stay as it is. */
const isStatus = (text: string): boolean => statusNames.split("|").includes(text);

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
  return aTime.test(text) ? time(text) : ({ true: "Yes", false: "No" }[text] ?? (isStatus(text) ? words(text) : text));
}

const permissionLists = ["permissions", "extras", "restrictions", "added", "removed"];

function valueInWords(field: string, value: string): string {
  const read = parsed(value);
  return inWords(permissionLists.includes(field) && Array.isArray(read) ? read.map(String).map(permissionInWords) : read);
}

/** What an audit entry changed, with records by their names where the reader may see them. */
export function Changes({ of }: { of: Change[] }): ReactNode {
  const ids = [...new Set(of.flatMap((change) => `${change.old ?? ""} ${change.new ?? ""}`.match(anID) ?? []))].slice(0, 200);
  const found: ({ id: string; name?: string; number?: string | null } | null)[] = useData(Names, ids.length > 0 && { ids }).data?.nodes ?? [];
  function shown(field: string, value?: string | null): ReactNode {
    const text = valueInWords(field, value ?? "").replace(anID, (id, kind: string) => {
      const record = found.find((one) => one?.id === id);
      return record?.name ?? record?.number ?? `${words(kind)} …${id.slice(-4)}`;
    });
    return <span style={{ whiteSpace: "pre-line" }}>{text}</span>;
  }
  return (
    <Rows
      of={of}
      columns={[
        ["Field", ({ field }) => nameInWords(field.replace(/(_id|ID)$/, ""))],
        ["Before", ({ field, old }) => shown(field, old)],
        ["After", (change) => (change.redacted ? "Not kept" : shown(change.field, change.new))],
      ]}
    />
  );
}
