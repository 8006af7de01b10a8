import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { time } from "../../ui/format.ts";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`fragment NoticeRow on Notice { id createdAt subject body invoice { id } }`);

export function NoticeTable({ accountID }: { accountID: string }): ReactNode {
  return (
    <Table
      list="notices"
      row={Row}
      where={{ hasAccountWith: { id: accountID } }}
      href={({ invoice }) => (invoice ? `/invoices/${invoice.id}` : undefined)}
      empty="No notices yet."
      columns={[["Notice", ({ subject, body }) => <Two below={body.split("\n")[0]}>{subject}</Two>], ["When", ({ createdAt }) => time(createdAt), { sort: "CREATED_AT", end: true }]]}
    />
  );
}
