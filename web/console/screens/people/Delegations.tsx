import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { dayOf } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { type Column, Rows } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { members } from "../sources.ts";
import { permissionInWords, PermissionList } from "./permissions.tsx";

const Row = graphql(`fragment DelegationRow on Delegation { id permissions startsAt endsAt availableActions lender { email } delegate { email } }`);
const OfMember = graphql(`
  query MembersDelegations($id: ID!) { delegations(first: 200, where: { or: [{ hasLenderWith: { id: $id } }, { hasDelegateWith: { id: $id } }] }) { nodes { ...DelegationRow } } }
`);

type Delegation = ResultOf<typeof Row>;

const columns: Column<Delegation>[] = [
  ["To", ({ delegate }) => delegate?.email],
  ["Permissions", ({ permissions }) => permissions.map(permissionInWords).join(", ")],
  ["When", ({ startsAt, endsAt }) => `${dayOf(startsAt)} – ${dayOf(endsAt)}`],
];

const stepsOf = (delegation: Delegation): ActionList => [
  action("Revoke", "revokeDelegation", { on: delegation, id: delegation.id, danger: true, says: `${delegation.delegate?.email ?? "The delegate"} loses these permissions at once.` }),
];

/** What the viewer has delegated to colleagues. */
export function Delegations({ memberID }: { memberID: string }): ReactNode {
  const delegate = action("Delegate", "createDelegation", {
    wide: true,
    input: { permissions: [] },
    fields: (f) => [
      f.pick("delegateID", "To", members({ status: "ACTIVE", not: { id: memberID } })),
      f.row(f.moment("startsAt", "From", optional), f.moment("endsAt", "Until")),
      <PermissionList key="list" path={f.path("permissions")} label="They may" />,
    ],
  });
  return (
    <Section title="While you are away" actions={[delegate]}>
      <Table
        list="delegations"
        row={Row}
        prefix="lent-"
        where={{ hasLenderWith: { id: memberID } }}
        empty="You can delegate some of your permissions to a colleague for a time."
        columns={columns}
        actions={stepsOf}
      />
    </Section>
  );
}

/** What a member has delegated or been given, if there is anything. */
export function MembersDelegations({ memberID }: { memberID: string }): ReactNode {
  const delegations = useData(OfMember, { id: memberID }).data?.delegations.nodes ?? [];
  return delegations.length > 0 && (
    <Section title="Delegations" boxed>
      <Rows of={delegations} columns={[["From", ({ lender }) => lender?.email], ...columns]} actions={stepsOf} />
    </Section>
  );
}
