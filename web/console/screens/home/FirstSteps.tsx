import { List, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind, tenantID } from "../../api/viewer.ts";
import { Section } from "../../ui/Page.tsx";
import { To } from "../../ui/To.tsx";

const Begun = graphql(`
  query Begun($me: ID!) {
    sites(first: 1) { nodes { id } }
    tasks(first: 1) { nodes { id } }
    teams(first: 1) { nodes { id } }
    relationships(first: 1) { nodes { id } }
    pointsOfSale(first: 1) { nodes { id } }
    routers(first: 1) { nodes { id } }
    subscribers(first: 1) { nodes { id } }
    plans(first: 1, where: { hasProductWith: { hasSellerWith: { id: $me } } }) { nodes { id } }
    members(first: 2) { nodes { id } }
  }
`);

const needed = ["tenant.manage", "sites.read", "tasks.read", "teams.read", "relationships.read", "subscribers.read", "billing.read", "people.read"];

/** For the admin of an organisation that has no work and no subscribers yet. */
export function FirstSteps(): ReactNode {
  const { data } = useData(Begun, isKind("CIRCLE", "VENDOR", "ISP") && needed.every((permission) => can(permission)) && { me: tenantID() });
  if (!data || data.tasks.nodes.length + data.subscribers.nodes.length > 0) {
    return null;
  }
  const colleagues = ["Invite your colleagues", "/people", data.members.nodes.slice(1)] as const;
  const forISP = [
    ["Set your bandwidth, and open a point of sale", "/points-of-sale", data.pointsOfSale.nodes], ["Build a plan", "/plans", data.plans.nodes],
    ["Add a router", "/routers", data.routers.nodes], ["Register a subscriber", "/subscribers", []],
  ] as const;
  const forVendor = [colleagues, ["Form a team", "/teams", data.teams.nodes], ["Accept a client's invitation", "/vendors?tab=clients", data.relationships.nodes]] as const;
  const forCircle = [["Add or import your sites", "/sites", data.sites.nodes], colleagues, ["Invite a vendor", "/vendors", data.relationships.nodes], ["Create your first task", "/tasks", []]] as const;
  const steps = isKind("ISP") ? forISP : isKind("VENDOR") ? forVendor : forCircle;
  return (
    <Section title="First steps" boxed>
      <List type="ordered" spacing={6}>
        {steps.map(([label, href, made]) => <List.Item key={label}>{made.length > 0 ? <Text span c="dimmed">{label}: done</Text> : <To href={href}>{label}</To>}</List.Item>)}
      </List>
    </Section>
  );
}
