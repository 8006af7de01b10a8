import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { PosRowFragment, UpdatePointOfSaleInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import type { Action, ActionList } from "../../ui/Actions.tsx";
import { Meter, Stat, Stats, Two } from "../../ui/figures.tsx";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { only } from "../../ui/form/values.ts";
import { count, joined } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { designations } from "../sources.ts";

const Pool = graphql(`query Pool { bandwidthPool { totalMbps allottedMbps freeMbps usedMbps } }`);
const Row = graphql(`
  fragment POSRow on PointOfSale {
    id availableActions name code address active bandwidthMbps bandwidth { usedMbps level } managers { email } subscriberCounts { active inService suspended }
  }
`);
const Appointed = graphql(`fragment Appointed on Member { email status }`);

const needs = "network.manage";
const mbps = (value: number | string): string => `${count(value)} Mbit/s`;

const fields = (isNew: boolean) => (f: Fields<UpdatePointOfSaleInput>): ReactNode[] => [
  f.row(f.text("name", "Name"), f.text("code", "Short name", { optional: isNew, placeholder: "From the name", hint: "It ends its PPPoE user names." })),
  f.text("address", "Address", optional),
  f.number("bandwidthMbps", "Mbit/s from the pool", { optional: isNew, placeholder: "None" }),
];

const create = action("New point of sale", "createPointOfSale", { needs, fields: fields(true), submit: "Create", done: "The point of sale is open." });

const appointManager = (pos: PosRowFragment): Action => action("Appoint a manager", "appointManager", {
  on: pos,
  rare: pos.managers.length > 0,
  title: `Appoint a manager of ${pos.name}`,
  input: { pointOfSaleID: pos.id },
  says: `A manager registers subscribers and takes their payments, at ${pos.name} only. Someone who is not yet one of your people gets an invitation.`,
  fields: (f) => [
    f.text("email", "Email", { type: "email" }),
    f.pick("designationID", "Role", designations({ forPointOfSale: true }), {
      ...optional,
      placeholder: "POS Manager",
      hint: "If you have no role for managers yet, the usual roles of an ISP are added.",
    }),
  ],
  submit: "Appoint",
  select: Appointed,
  done: ({ email, status }) => (status === "INVITED" ? `${email} is invited, and manages ${pos.name} once they accept.` : `${email} manages ${pos.name} now.`),
});

function stepsOf(pos: PosRowFragment): ActionList {
  const onIt = { on: pos, id: pos.id };
  return [
    action("Edit", "updatePointOfSale", { ...onIt, current: only(pos, "name", "code", "address", "bandwidthMbps"), fields: fields(false), submit: "Save", done: "The point of sale is saved." }),
    appointManager(pos),
    action("Deactivate", "deactivatePointOfSale", {
      ...onIt,
      rare: true,
      danger: true,
      says: "Nothing can then be done at it, and its bandwidth returns to the pool.",
      done: `${pos.name} is inactive.`,
    }),
    action("Reactivate", "reactivatePointOfSale", { ...onIt, done: `${pos.name} is active again. It has no bandwidth until you allot some.` }),
  ];
}

function countsInWords({ active, inService, suspended }: PosRowFragment["subscriberCounts"]): string {
  const withoutPlan = active - inService;
  return joined([`${count(inService)} in service`, withoutPlan > 0 && `${count(withoutPlan)} with no plan in force`, suspended > 0 && `${count(suspended)} suspended`]);
}

export default function PointsOfSale(): ReactNode {
  const pool = useData(Pool, can(needs) && {}).data?.bandwidthPool;
  const setPool = pool && action("Set the total bandwidth", "setBandwidthPool", { needs, current: only(pool, "totalMbps"), fields: (f) => [f.number("totalMbps", "Mbit/s in all")], submit: "Save" });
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
          ["Subscribers", ({ subscriberCounts }) => countsInWords(subscriberCounts)],
          ["Managers", ({ managers }) => managers.map(({ email }) => email).join(", ") || "None yet"],
        ]}
        actions={stepsOf}
      />
    </Page>
  );
}
