import type { ReactNode } from "react";

import { allIPAddressStatus } from "../../api/generated/catalog.ts";
import type { AddressRowFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { counted, joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { ToRecord } from "../../ui/To.tsx";
import { pointsOfSale } from "../sources.ts";

const Row = graphql(`fragment AddressRow on IPAddress { id availableActions address mask gateway dns status pointOfSale { name } subscriber { id name } }`);
const Added = graphql(`fragment Added on AddedAddresses { count }`);

const addresses = (count: number): string => counted(count, "address", "addresses");

const add = action("Add addresses", "addIPAddresses", {
  needs: "subscribers.manage",
  select: Added,
  fields: (f) => [
    f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true })),
    f.text("addresses", "Addresses", { hint: "One, a range such as 10.0.0.5-20, or a block such as 10.0.0.0/24" }),
    f.row(f.text("mask", "Mask", { ...optional, placeholder: "The block’s, or 255.255.255.255" }), f.text("gateway", "Gateway", optional)),
    f.tags("dns", "Name servers"),
    f.check("reserved", "Keep them in reserve"),
  ],
  submit: "Add",
  done: ({ count }) => `${addresses(count)} added.`,
});

/** Each step takes those of the rows that it can change. */
function stepsOf(rows: AddressRowFragment[]): ActionList {
  const reservable = rows.filter((row) => isAvailable(row, "reserveIPAddresses"));
  const available = reservable.filter(({ status }) => status === "AVAILABLE").map(({ id }) => id);
  const reserved = reservable.filter(({ status }) => status === "RESERVED").map(({ id }) => id);
  const deletable = rows.filter((row) => isAvailable(row, "deleteIPAddresses")).map(({ id }) => id);
  return [
    available.length > 0 && action("Reserve", "reserveIPAddresses", {
      input: { ids: available },
      done: (count) => `${addresses(count)} reserved. A subscriber gets one only if you choose it for them.`,
    }),
    reserved.length > 0 && action("Make available", "reserveIPAddresses", {
      input: { ids: reserved, reserved: false },
      done: (count) => `${addresses(count)} made available.`,
    }),
    deletable.length > 0 && action("Delete", "deleteIPAddresses", {
      input: { ids: deletable },
      rare: rows.length === 1,
      danger: true,
      says: `This takes ${addresses(deletable.length)} out of the pool. An address that a subscriber has stays.`,
      done: (count) => `${addresses(count)} deleted.`,
    }),
  ];
}

export default function Addresses(): ReactNode {
  return (
    <Page title="Address pools" actions={[add]}>
      <Table
        list="ipAddresses"
        row={Row}
        order="ADDRESS"
        search={["Search by address", (addressContains) => ({ addressContains })]}
        filters={[byChoice("Status", allIPAddressStatus, (status) => ({ status })), byRecord("Branch", pointsOfSale(), (id) => ({ hasPointOfSaleWith: { id } }))]}
        empty="No static addresses yet. A static subscriber takes one from their point of sale’s pool."
        next={[add]}
        columns={[
          ["Address", ({ address, pointOfSale }) => <Two below={pointOfSale?.name}>{address}</Two>, { sort: "ADDRESS" }],
          ["Status", ({ status }) => <Status of={status} />],
          ["Subscriber", ({ subscriber }) => subscriber && <ToRecord under="subscribers" of={subscriber} />],
          ["Network", ({ mask, gateway }) => joined([mask, gateway && `via ${gateway}`], " ")],
        ]}
        actions={(row) => stepsOf([row])}
        bulk={stepsOf}
      />
    </Page>
  );
}
