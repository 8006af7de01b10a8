import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { dayOf } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { members } from "../sources.ts";
import { permissionInWords, PermissionList } from "./permissions.tsx";

const Row = graphql(`fragment DelegationRow on Delegation { id permissions startsAt endsAt delegate { email } }`);

export function Delegations({ memberID }: { memberID: string }): ReactNode {
  const lend = action("Lend permissions", "createDelegation", {
    wide: true,
    input: { permissions: [] },
    fields: (f) => [
      f.pick("delegateID", "To", members({ status: "ACTIVE", not: { id: memberID } })),
      f.row(f.moment("startsAt", "From", optional), f.moment("endsAt", "Until")),
      <PermissionList key="list" path={f.path("permissions")} label="They may" />,
    ],
    submit: "Lend",
  });
  return (
    <Section title="While you are away" actions={[lend]}>
      <Table
        list="delegations"
        row={Row}
        prefix="lent-"
        where={{ hasLenderWith: { id: memberID } }}
        empty="You can lend some of your permissions to a colleague for a time."
        columns={[["To", ({ delegate }) => delegate?.email], ["Permissions", ({ permissions }) => permissions.map(permissionInWords).join(", ")], ["When", (one) => `${dayOf(one.startsAt)} – ${dayOf(one.endsAt)}`]]}
        actions={({ id }) => [action("Take back", "revokeDelegation", { id })]}
      />
    </Section>
  );
}
