import { NativeSelect } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import type { PermissionVerdict } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { useAddress } from "../../ui/address.ts";
import { Picker } from "../../ui/form/Picker.tsx";
import { Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";
import { pointsOfSale, sites } from "../sources.ts";
import { permissionInWords, Permissions, relevant } from "./permissions.tsx";

const Why = graphql(`query Why($input: ExplainPermissionInput!) { explainPermission(input: $input) { allowed reasons { source verdict } } }`);

const because: Record<PermissionVerdict, string> = {
  GRANTED: "It gives this permission.",
  INACTIVE: "It would give it, but they are not an active member.",
  RESTRICTED: "It would give it, but this permission is restricted for them.",
  OVERRIDDEN: "The designation has it, but they hold the designation without it.",
  OUT_OF_SCOPE: "It has this permission, but its scope does not reach here.",
  OUT_OF_PERIOD: "It has this permission, but is not in force now.",
  LENDER_LACKS_IT: "It was delegated by someone who does not hold it.",
};

function summaryOf(allowed: boolean, reasons: { source: string; verdict: PermissionVerdict }[]): string {
  if (allowed) {
    return `Yes, through ${reasons.filter(({ verdict }) => verdict === "GRANTED").map(({ source }) => source).join(" and ")}.`;
  }
  return reasons.length > 0 ? "No." : "No. None of their designations, extra permissions or delegations has it.";
}

export function Explain({ memberID, name }: { memberID: string; name: string }): ReactNode {
  const [{ permission = "", at }, setAddress] = useAddress();
  const all = relevant(useData(Permissions, {}).data?.permissions ?? []);
  const isp = isKind("ISP");
  return (
    <Section title={`Why can ${name}…`} about="Or why not. It names everything that gives or withholds a permission." boxed>
      <div className="fields-row">
        <NativeSelect
          aria-label="Permission"
          value={permission}
          data={[{ value: "", label: "Choose a permission" }, ...all.map((one) => ({ value: one.name, label: permissionInWords(one.name) }))]}
          onChange={({ currentTarget }) => { setAddress({ permission: currentTarget.value || undefined }, true); }}
        />
        {!isKind("PLATFORM") && can(isp ? "subscribers.read" : "sites.read") && (
          <Picker aria-label="Where" placeholder="Anywhere" clearable from={isp ? pointsOfSale() : sites()} value={at} onChange={(id) => { setAddress({ at: id }, true); }} />
        )}
      </div>
      {permission && (
        <Query of={Why} with={{ input: { memberID, permission, ...(isp ? { pointOfSaleID: at } : { siteID: at }) } }}>
          {({ explainPermission: { allowed, reasons } }) => (
            <>
              <Callout tone={allowed ? "good" : "warn"}>{summaryOf(allowed, reasons)}</Callout>
              {reasons.length > 0 && <Rows of={reasons} columns={[["Source", ({ source }) => source], ["Verdict", ({ verdict }) => <Status of={verdict} />], ["Because", ({ verdict }) => because[verdict]]]} />}
            </>
          )}
        </Query>
      )}
    </Section>
  );
}
