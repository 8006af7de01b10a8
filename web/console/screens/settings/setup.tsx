// What a seller must say before its first invoice, for any screen that is about to cause one.
import { Button, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { ask } from "../../api/client.ts";
import { useData } from "../../api/data.ts";
import type { InvoicingGap, InvoicingSetupQuery } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { can, isSubscriber } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { type Action, Actions } from "../../ui/Actions.tsx";
import { closeDialog, openDialog } from "../../ui/dialog.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { Query } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { tellOfFailure } from "../../ui/toast.ts";
import { addsNoTax, identityFields, identityOf, savedInWords, SellerIdentity, zoneOfNewSeller } from "./invoicingFields.ts";

const Setup = graphql(`query InvoicingSetup { invoicingSetup { missing currency hasInvoiced } }`);
const Identity = graphql(`query OwnIdentity { sellerSettings { ...SellerIdentity } }`);

const consequences: Record<InvoicingGap, string> = {
  COUNTRY: "Your country is not set, so a payer who gives none is billed in dollars.",
  ADDRESS: "Your address is not set, so your invoices show none.",
  TAX_DETAILS: "Your tax details are not set, so your invoices carry no tax.",
  ZERO_GST_RATE: "You have a GSTIN and a rate of 0%, so your tax invoices carry no GST.",
};

const inWords = (missing: InvoicingGap[]): string => `${missing.map((gap) => consequences[gap]).join(" ")} An invoice cannot be changed once it is issued.`;

const mayFillIn = (): boolean => can("billing.manage") && can("billing.read");
const askAnAdmin = "Ask an admin to complete Settings > Invoicing first.";
const title = "Your invoicing details";

export const useInvoicingSetup = (): InvoicingSetupQuery["invoicingSetup"] | undefined => useData(Setup, !isSubscriber() && {}).data?.invoicingSetup;

/** The currency in which the viewer's tenant bills at home. It is undefined while it loads, and while the tenant has no country. */
export function useOwnCurrency(): string | undefined {
  const setup = useInvoicingSetup();
  return setup?.missing.includes("COUNTRY") ? undefined : setup?.currency;
}

function DetailsForm({ says, next }: { says?: ReactNode; next: () => void }): ReactNode {
  return (
    <Query of={Identity} with={{}}>
      {({ sellerSettings }) => (
        <Form
          run="setSellerSettings"
          current={identityOf(sellerSettings)}
          follows={{ timeZone: zoneOfNewSeller(sellerSettings) }}
          select={SellerIdentity}
          says={says}
          fields={(f, values) => identityFields(f, values, true)}
          confirm={(values) => addsNoTax(values) && !values.chargesNoTax && { says: "With these details, your invoices carry no tax.", agree: "That is right", input: { chargesNoTax: true } }}
          done={savedInWords}
          then={next}
          cancel={closeDialog}
        />
      )}
    </Query>
  );
}

const fillIn: Action = { label: "Fill in your invoicing details", start: () => { openDialog({ title, content: <DetailsForm next={closeDialog} /> }); } };

const zeroRateActions = [
  action("Charge 18% GST", "setSellerSettings", { input: { clearTaxPercent: true }, select: SellerIdentity, done: savedInWords }),
  action("0% is right", "setSellerSettings", { input: { chargesNoTax: true }, select: SellerIdentity, done: savedInWords }),
];

/** Says what the viewer's tenant lacks for a right invoice, and offers to fill it in. It draws nothing once the tenant is ready. */
export function SetupWarning({ besideTheForm }: { besideTheForm?: boolean }): ReactNode {
  const missing = useInvoicingSetup()?.missing ?? [];
  if (missing.length === 0) {
    return null;
  }
  const remedies = missing.includes("ZERO_GST_RATE") ? zeroRateActions : [!besideTheForm && fillIn];
  return (
    <Callout tone="warn">
      <Stack gap="xs">
        <div>{inWords(missing)}</div>
        {mayFillIn() ? <Actions of={remedies} /> : askAnAdmin}
      </Stack>
    </Callout>
  );
}

/** Asks for the invoicing details, if any are missing, and then goes on. The person can also go on without them. */
export async function askForInvoicingDetails(why: string, goOn: () => unknown): Promise<void> {
  const { missing } = (await ask(Setup, {})).invoicingSetup;
  if (missing.length === 0) {
    await goOn();
    return;
  }
  function next(): void {
    closeDialog();
    Promise.resolve(goOn()).catch(tellOfFailure);
  }
  const warning = (
    <Callout tone="warn">
      <Stack gap="xs">
        <div>{why} {inWords(missing)}</div>
        <Group><Button size="xs" variant="default" onClick={next}>Go on without them</Button></Group>
      </Stack>
    </Callout>
  );
  openDialog({ title, content: mayFillIn() ? <DetailsForm says={warning} next={next} /> : <Stack>{warning}<Text>{askAnAdmin}</Text></Stack> });
}

/** An action after which invoices go out by themselves, such as accepting a client's terms. */
export function withInvoicingDetails(step: Action): Action {
  return { ...step, start: () => askForInvoicingDetails("Work that your client approves is invoiced in your name, by itself.", step.start) };
}
