import { List, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { FirstStepKind } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { Section } from "../../ui/Page.tsx";
import { To } from "../../ui/To.tsx";
import { SetupWarning, useInvoicingSetup } from "../settings/setup.tsx";
import { ClientDetailsWarning } from "../vendors/ClientDetailsWarning.tsx";

const Steps = graphql(`query FirstSteps { firstSteps { finished steps { kind done } } }`);

const guide: Record<FirstStepKind, [label: string, href: string, why?: string]> = {
  INVOICING_DETAILS: ["Give your country and address", "/invoicing", "They decide your currency, and go on the invoices that you send and get."],
  TAX_DETAILS: ["Give your GSTIN or tax rate", "/invoicing", "Or say that you charge no tax."],
  WAY_TO_PAY: ["Say how you are to be paid", "/gateways"],
  STAFF_ROLE: ["Add roles for your staff", "/designations", "A starter set has the usual ones."],
  COLLEAGUE: ["Invite your colleagues", "/people"],
  CIRCLE: ["Add your circles", "/circles"],
  SITE: ["Add or import your sites", "/sites"],
  TEAM: ["Form a team", "/teams"],
  VENDOR: ["Invite a vendor", "/vendors"],
  CLIENT: ["Accept a client's invitation", "/vendors?tab=clients"],
  TASK: ["Create your first task", "/tasks"],
  POINT_OF_SALE: ["Set your bandwidth, and open a point of sale", "/points-of-sale"],
  MANAGER: ["Appoint a manager of your point of sale", "/points-of-sale"],
  ADDRESS_POOL: ["Add your IP addresses", "/addresses", "Only subscribers with a static address need them."],
  PLAN: ["Build a plan", "/plans"],
  ROUTER: ["Add a router", "/routers"],
  SUBSCRIBER: ["Register a subscriber", "/subscribers"],
};

/** For the admin of an organisation that is not at work yet. After that, it is reminded only of what its own invoices or its vendors' lack. */
export function FirstSteps(): ReactNode {
  const firstSteps = useData(Steps, can("tenant.manage") && {}).data?.firstSteps;
  const setup = useInvoicingSetup();
  if (!firstSteps || firstSteps.finished) {
    const sells = Boolean(setup?.hasInvoiced) || isKind("ISP");
    if (sells) {
      return can("billing.manage") && <SetupWarning />;
    }
    const hires = firstSteps?.steps.some(({ kind, done }) => kind === "VENDOR" && done);
    return hires && <ClientDetailsWarning />;
  }
  return (
    <Section title="First steps" boxed>
      <List type="ordered" spacing={6}>
        {firstSteps.steps.map(({ kind, done }) => {
          const [label, href, why] = guide[kind];
          return (
            <List.Item key={kind}>
              {done ? <Text span c="dimmed">{label}: done</Text> : <To href={href}>{label}</To>}
              {!done && why && <Text size="sm" c="dimmed">{why}</Text>}
            </List.Item>
          );
        })}
      </List>
    </Section>
  );
}
