import { List } from "@mantine/core";
import type { ReactNode } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { can } from "../../api/viewer.ts";
import { Callout } from "../../ui/Status.tsx";
import { To } from "../../ui/To.tsx";

const Doubtful = graphql(`query AccountsToCheck { accountsToCheck { id currency details { name state } invoicing { unknownState addressCurrency } } }`);

const mostNamed = 5;

/** Names the seller's accounts whose next invoice is likely to be wrong. */
export function AccountsToCheck(): ReactNode {
  const accounts = useData(Doubtful, can("billing.read") && {}).data?.accountsToCheck ?? [];
  return accounts.length > 0 && (
    <Callout tone="warn">
      Check these accounts before their next invoice{accounts.length > mostNamed && ", and more will be listed as you mend them"}:
      <List size="sm">
        {accounts.slice(0, mostNamed).map(({ id, currency, details, invoicing }) => (
          <List.Item key={id}>
            <To href={`/accounts/${id}`}>{details.name}</To>
            {invoicing.unknownState ? ` has the state “${details.state ?? ""}”, which GST does not know.` : ` is billed in ${currency}, at an address where ${invoicing.addressCurrency} is usual.`}
          </List.Item>
        ))}
      </List>
    </Callout>
  );
}
