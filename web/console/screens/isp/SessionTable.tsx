import type { ReactNode } from "react";

import { allNetworkSessionStatus } from "../../api/generated/catalog.ts";
import type { NetworkSessionWhereInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { bytes, count, joined, time } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Row = graphql(`
  fragment SessionRow on NetworkSession { id username address status startedAt seconds downloadBytes uploadBytes disconnectFailure router { name } subscriber { id } }
`);

export function SessionTable({ where }: { where?: NetworkSessionWhereInput }): ReactNode {
  return (
    <Table
      list="networkSessions"
      row={Row}
      where={where}
      search={["Search by IP address", (addressContains) => ({ addressContains })]}
      filters={[byChoice("Status", allNetworkSessionStatus, (status) => ({ status }))]}
      href={({ subscriber }) => (where ? undefined : `/subscribers/${subscriber?.id ?? ""}`)}
      empty="No router has reported a connection yet."
      columns={[
        ["Connection", ({ username, address, router }) => <Two below={joined([address, router?.name])}>{username}</Two>],
        ["Status", ({ status, disconnectFailure }) => <Two below={disconnectFailure}><Status of={status} /></Two>],
        ["Began", ({ startedAt, seconds }) => <Two below={`${count(Math.round(seconds / 360) / 10)} h`}>{time(startedAt)}</Two>, { sort: "CREATED_AT" }],
        ["Down", ({ downloadBytes }) => bytes(downloadBytes), end],
        ["Up", ({ uploadBytes }) => bytes(uploadBytes), end],
      ]}
    />
  );
}
