import type { ReactNode } from "react";

import { worded } from "../../api/causes.ts";
import type { AccountRowFragment, BillingAccountWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isOwn } from "../../api/viewer.ts";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { joined, money, time } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { advanceClock } from "../accounts/steps.ts";
import { payerNamed } from "../sources.ts";

const Row = graphql(`
  fragment AccountRow on BillingAccount {
    id code sandbox details { name } seller { id name } lockedAt runFailure runFailureCause { reason params message } clockAt availableActions replacedBy { id } wallet { ...Money }
    subscriptions(first: 3, where: { statusIn: [PENDING_PAYMENT, TRIAL, ACTIVE, PAUSED, GRACE, SUSPENDED] }) { nodes { plan { name } } }
  }
`);

function statusOf({ lockedAt, replacedBy }: AccountRowFragment): ReactNode {
  if (lockedAt) {
    return <Status tone="bad">Locked</Status>;
  }
  return replacedBy ? <Status>Replaced</Status> : <Status tone="good">Open</Status>;
}

export function AccountTable({ where, empty, next, prefix }: { where: BillingAccountWhereInput; empty: string; next?: ActionList; prefix?: string }): ReactNode {
  return (
    <Table
      list="billingAccounts"
      row={Row}
      where={where}
      prefix={prefix}
      search={["Search by name or code", payerNamed]}
      href={({ id }) => `/accounts/${id}`}
      empty={empty}
      next={next}
      columns={[
        ["Account", ({ details, seller, code, sandbox }) => <Two below={joined([code, sandbox && "Test"])}>{isOwn(seller) ? details.name : seller?.name}</Two>],
        ["Plans", ({ subscriptions }) => subscriptions.nodes.map(({ plan }) => plan?.name).join(", ")],
        ["Status", (account) => <Two below={account.runFailureCause ? worded(account.runFailureCause) : account.runFailure}>{statusOf(account)}</Two>],
        where.sandbox === true && ["Its clock", ({ clockAt }) => time(clockAt)],
        ["Wallet", ({ wallet }) => money(wallet), end],
      ]}
      actions={where.sandbox ? (account) => [advanceClock(account)] : undefined}
    />
  );
}
