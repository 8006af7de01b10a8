import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { ShownOnce, Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { dayOf } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { permissionInWords, PermissionList } from "../people/permissions.tsx";

const Row = graphql(`fragment KeyRow on APIKey { id createdAt name hint createdBy permissions readOnly registeredOnly expiresAt revokedAt status availableActions }`);
const Created = graphql(`fragment CreatedKey on APIKeySecret { secret }`);

const create = action("New key", "createAPIKey", {
  wide: true,
  select: Created,
  input: { permissions: [] },
  fields: (f) => [
    f.row(f.text("name", "Name"), f.moment("expiresAt", "Expires", optional), f.number("requestsPerMinute", "Requests a minute", { ...optional, placeholder: "600" })),
    f.row(
      f.check("readOnly", "Read only", { hint: "It can change nothing, whatever its permissions." }),
      f.check("registeredOnly", "Registered operations only", { hint: "It can run only what the operator has registered." }),
    ),
    <PermissionList key="list" path={f.path("permissions")} label="It may" />,
  ],
  submit: "Create",
  show: ({ secret }) => <ShownOnce label="Key" value={secret} />,
});

function lifeOf({ status, expiresAt, revokedAt }: ResultOf<typeof Row>): string {
  if (status === "ACTIVE") {
    return expiresAt ? `Until ${dayOf(expiresAt)}` : "";
  }
  return `On ${dayOf(revokedAt ?? expiresAt)}`;
}

export default function Keys(): ReactNode {
  return (
    <Page title="API keys" about="For programs. Each has only the permissions that you give it." actions={[create]}>
      <Table
        list="apiKeys"
        row={Row}
        empty="No keys yet."
        next={[create]}
        columns={[
          ["Key", ({ name, hint }) => <Two below={hint}>{name}</Two>],
          ["It may", ({ permissions, readOnly, registeredOnly }) => (
            <Two below={[readOnly && "Read only", registeredOnly && "Registered operations only"].filter(Boolean).join(" · ")}>{permissions.map(permissionInWords).join(", ")}</Two>
          )],
          ["Made", ({ createdAt, createdBy }) => <Two below={createdBy}>{dayOf(createdAt)}</Two>, { sort: "CREATED_AT" }],
          ["Status", (key) => <Two below={lifeOf(key)}><Status of={key.status} /></Two>],
        ]}
        actions={(key) => [action("Revoke", "revokeAPIKey", { on: key, id: key.id, danger: true, says: "Whatever uses it stops working at once. This cannot be undone." })]}
      />
    </Page>
  );
}
