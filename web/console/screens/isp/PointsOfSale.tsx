import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { UpdatePointOfSaleInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { open } from "../../ui/Actions.tsx";
import { Meter, Stat, Stats, Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { count, joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";

const Pool = graphql(`query Pool { bandwidthPool { totalMbps allottedMbps freeMbps usedMbps } }`);
const Row = graphql(`
  fragment POSRow on PointOfSale { id name code address active bandwidthMbps bandwidth { usedMbps level } managers { email } subscriberCounts { active suspended } }
`);

const needs = "network.manage";
const mbps = (value: number | string): string => `${count(value)} Mbit/s`;

const fields = (f: Fields<UpdatePointOfSaleInput>): ReactNode[] => [
  f.row(f.text("name", "Name"), f.text("code", "Short name", { ...optional, hint: "It ends its PPPoE user names." })),
  f.text("address", "Address", optional),
  f.number("bandwidthMbps", "Mbit/s from the pool"),
];

const create = action("New point of sale", "createPointOfSale", { needs, input: { bandwidthMbps: 0 }, fields, submit: "Create" });

export default function PointsOfSale(): ReactNode {
  const pool = useData(Pool, can(needs) && {}).data?.bandwidthPool;
  const setPool = pool && action("Set the total bandwidth", "setBandwidthPool", { input: only(pool, "totalMbps"), fields: (f) => [f.number("totalMbps", "Mbit/s in all")], submit: "Save" });
  return (
    <Page title="Points of sale" actions={pool?.totalMbps === 0 ? [setPool, create] : [create, setPool]}>
      {pool && (
        <Stats>
          <Stat label="Total bandwidth" value={mbps(pool.totalMbps)} />
          <Stat label="Allotted" value={mbps(pool.allottedMbps)} note={`${mbps(pool.freeMbps)} free`} />
          <Stat label="Sold" value={mbps(pool.usedMbps)} note="The speeds of all plans in force" />
        </Stats>
      )}
      <Table
        list="pointsOfSale"
        row={Row}
        order="NAME"
        search={["Search by name", (nameContains) => ({ nameContains })]}
        href={({ id }) => `/subscribers?branch=${id}`}
        empty="No points of sale yet. Each has its own subscribers, addresses and share of the bandwidth."
        next={[create]}
        columns={[
          ["Point of sale", ({ name, address }) => <Two below={address}>{name}</Two>, { sort: "NAME" }],
          ["Bandwidth sold", ({ bandwidth, bandwidthMbps }) => <Meter limit value={Number(bandwidth.usedMbps)} of={bandwidthMbps} label={`${count(bandwidth.usedMbps)} of ${mbps(bandwidthMbps)}`} />],
          ["Status", ({ active, bandwidth }) => (active ? <Status of={bandwidth.level}>{{ OK: "OK", WARNING: "Nearly full", CRITICAL: "Oversold" }[bandwidth.level]}</Status> : <Status>Inactive</Status>)],
          ["Subscribers", ({ subscriberCounts: { active, suspended } }) => joined([`${count(active)} active`, suspended > 0 && `${count(suspended)} suspended`])],
          ["Managers", ({ managers }) => managers.map(({ email }) => email).join(", ") || "None yet"],
        ]}
        actions={(pos) => [
          pos.active && action("Edit", "updatePointOfSale", { needs, id: pos.id, input: only(pos, "name", "code", "address", "bandwidthMbps"), fields, submit: "Save" }),
          { ...open("Appoint a manager", "/people", "people.manage"), rare: true },
          pos.active
            ? action("Deactivate", "deactivatePointOfSale", { needs, id: pos.id, rare: true, danger: true, says: "Nothing can then be done at it, and its bandwidth returns to the pool." })
            : action("Reactivate", "reactivatePointOfSale", { needs, id: pos.id }),
        ]}
      />
    </Page>
  );
}
