import type { ReactNode } from "react";

import { allIPAddressStatus } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Two } from "../../ui/figures.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { counted, joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { byChoice, byRecord } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { ToRecord } from "../../ui/To.tsx";
import { tell } from "../../ui/toast.ts";
import { pointsOfSale } from "../sources.ts";

const Row = graphql(`fragment AddressRow on IPAddress { id address mask gateway dns status pointOfSale { name } subscriber { id name } }`);
const Added = graphql(`fragment Added on AddedAddresses { count }`);

const needs = "subscribers.manage";

const add = action("Add addresses", "addIPAddresses", {
  needs,
  select: Added,
  fields: (f) => [
    f.pick("pointOfSaleID", "Point of sale", pointsOfSale({ active: true })),
    f.text("addresses", "Addresses", { hint: "One, a range such as 10.0.0.5-20, or a block such as 10.0.0.0/24" }),
    f.row(f.text("mask", "Mask", { ...optional, placeholder: "255.255.255.0" }), f.text("gateway", "Gateway", optional)),
    f.tags("dns", "Name servers"),
    f.check("reserved", "Keep them in reserve"),
  ],
  submit: "Add",
  then: ({ count }) => { tell(`${counted(count, "address", "addresses")} added.`); },
});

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
        bulk={(rows) => {
          const ids = rows.map(({ id }) => id);
          return [
            action("Reserve", "reserveIPAddresses", { needs, input: { ids } }),
            action("Make available", "reserveIPAddresses", { needs, input: { ids, reserved: false } }),
            action("Delete", "deleteIPAddresses", { needs, input: { ids }, danger: true, says: `Take ${counted(ids.length, "address", "addresses")} out of the pool.` }),
          ];
        }}
      />
    </Page>
  );
}
