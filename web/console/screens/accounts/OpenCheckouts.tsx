import { type ReactNode, useEffect } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { mutateOnce } from "../../api/mutate.ts";
import { money } from "../../ui/format.ts";
import { Callout } from "../../ui/Status.tsx";
import { useReturnFromGateway } from "../invoices/returning.ts";

const Open = graphql(`
  query OpenCheckouts($id: ID!) {
    checkouts(last: 3, where: { hasAccountWith: { id: $id }, status: OPEN }) { nodes { id clearing amount { ...Money } } }
  }
`);

/** For a payer's page that a gateway returns to. The payer may be back before the gateway's webhook is, so it asks the gateway. */
export function OpenCheckouts({ accountID }: { accountID: string }): ReactNode {
  const returnedFrom = useReturnFromGateway();
  const open = useData(Open, { id: accountID }).data?.checkouts.nodes ?? [];
  const ids = open.map(({ id }) => id).filter((id) => id !== returnedFrom).join(" ");
  useEffect(() => {
    function ask(): void {
      for (const id of ids.split(" ").filter(Boolean)) {
        // If the gateway does not answer, its webhook still comes.
        void mutateOnce("refreshCheckout", {}, { id }).catch(() => undefined);
      }
    }
    function askIfRestored({ persisted }: PageTransitionEvent): void {
      if (persisted) {
        ask();
      }
    }
    ask();
    window.addEventListener("pageshow", askIfRestored);
    return () => { window.removeEventListener("pageshow", askIfRestored); };
  }, [ids]);
  return open.filter(({ clearing }) => clearing).map(({ id, amount }) => (
    <Callout key={id}>Your payment of {money(amount)} is being confirmed. You need not pay again.</Callout>
  ));
}
