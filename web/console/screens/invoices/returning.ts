// A payer's trip to a gateway and back, which takes the browser out of the console.
import { useEffect, useState } from "react";

import type { OutcomeFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { mutateOnce } from "../../api/mutate.ts";
import { money } from "../../ui/format.ts";
import { tell, tellOfFailure } from "../../ui/toast.ts";

const Outcome = graphql(`fragment Outcome on Checkout { status amount { ...Money } }`);

/** Under this key, a browser tab remembers the checkout that it left to pay. */
const storageKey = "teleops.checkout";

export function leaveForGateway({ id, url }: { id: string; url?: string | null }): void {
  sessionStorage.setItem(storageKey, id);
  location.assign(url ?? location.href);
}

function tellOutcome({ status, amount }: OutcomeFragment): void {
  if (status === "PAID") {
    tell(`Your payment of ${money(amount)} was received.`);
  }
  if (status === "HELD") {
    tell("Your payment is being confirmed. You need not pay again.");
  }
}

/**
 * Tells a payer who is back from a gateway what became of their payment. Call it from a page that has loaded.
 * The gateway's webhook may have been booked halfway through that load, and asking has all of the page read again.
 * Returns the id of the checkout that it asks about, so that the page does not ask a second time.
 */
export function useReturnFromGateway(): string | null {
  const [id] = useState(() => sessionStorage.getItem(storageKey));
  useEffect(() => {
    if (!id) {
      return;
    }
    sessionStorage.removeItem(storageKey);
    mutateOnce("refreshCheckout", {}, { id, select: Outcome }).then(tellOutcome, tellOfFailure);
  }, [id]);
  return id;
}
