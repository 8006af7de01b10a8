import { Box, Flex } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { allPopulationTier } from "../../api/generated/catalog.ts";
import type { PlanFragment, PlanInput, PlanSavedFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isKind, tenantID } from "../../api/viewer.ts";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import type { Choice } from "../../ui/form/controls.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { Form } from "../../ui/form/Form.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { Page } from "../../ui/Page.tsx";
import { One, Query, useRouteID } from "../../ui/Query.tsx";
import { Callout, Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { currencies } from "../party.ts";
import { draftOf, keyOf, settledTerms } from "./draft.ts";
import { fieldsForFaults } from "./faults.ts";
import { chargeFields, extraFields, internetFields } from "./fields.ts";
import { LiveQuote } from "./LiveQuote.tsx";
import { Plan } from "./terms.tsx";

const Products = graphql(`
  query OwnProducts($me: ID!, $platform: Boolean!) {
    products(first: 200, where: { hasSellerWith: { id: $me } }) { nodes { key name plans(first: 200) { nodes { key } } } }
    invoicingSetup { missing currency }
    telecomCircles(first: 200, orderBy: { field: NAME }) @include(if: $platform) { nodes { value: code label: name } }
  }
`);

const tiers = allPopulationTier.map((value) => ({ value, label: `Every ${words(value).toLowerCase()} circle` }));

interface Product {
  key: string;
  name: string;
  plans: { nodes: { key: string }[] };
}

const Saved = graphql(`fragment PlanSaved on PlanChange { outcome version }`);

function savedInWords([change]: PlanSavedFragment[]): string {
  if (change?.outcome === "NEW_VERSION") {
    return `The plan is saved as version ${String(change.version)}. Running subscriptions keep the terms that they have.`;
  }
  return change?.outcome === "UNCHANGED" ? "Nothing was changed." : "The plan is saved.";
}

const blankPlan = (currency: string): Draft<PlanInput> => ({
  currency,
  visibility: isKind("ISP") ? "PUBLIC" : "INTERNAL",
  terms: { cycles: ["MONTHLY"], timing: "AHEAD", charges: [{ name: isKind("ISP") ? "Internet" : "Fee", per: "MONTH", price: { model: "FLAT" } }], internet: isKind("ISP") ? {} : undefined },
});

/** A new plan must not take the key of one that exists, or it would be its next version. */
function freeKey(plan: Draft<PlanInput>, product?: Product): string {
  let key = keyOf(plan);
  for (let n = 2; !plan.key && product?.plans.nodes.some((other) => other.key === key); n++) {
    key = `${keyOf(plan).slice(0, 36)}_${String(n)}`;
  }
  return key;
}

function Editor({ plan, products, circles = [], ownCurrency }: { plan?: PlanFragment; products: Product[]; circles?: Choice[]; ownCurrency: string }): ReactNode {
  const [start] = useState(() => ({ key: plan?.product?.key, name: plan?.product?.name ?? products[0]?.name ?? (isKind("ISP") ? "Broadband" : ""), plans: [plan ? draftOf(plan) : blankPlan(ownCurrency)] }));
  const [{ draft, complete }, setDraft] = useState({ draft: start.plans[0] ?? {}, complete: Boolean(plan) });
  const back = (): void => { go("/plans"); };
  return (
    <Page
      title={plan?.name ?? "New plan"}
      about={plan && "A change of terms makes a new version. Running subscriptions keep theirs."}
      status={plan && !plan.current && <Status>Not on sale</Status>}
      back={["Plans", "/plans"]}
      actions={[plan?.current && action("Retire", "applyPriceList", {
        on: plan, danger: true, done: "The plan is retired.", says: "Nobody new can take it. Running subscriptions go on.", input: { products: [{ ...start, plans: [{ ...draftOf(plan), retired: true }] }] }, then: back,
      })]}
    >
      <Flex gap="xl" align={{ md: "flex-start" }} direction={{ base: "column", md: "row" }}>
        <Box flex={1} miw={0}>
          <Form
            run="applyPriceList"
            // Terms that are no longer on sale are sent even unchanged, which puts them on sale again.
            {...(plan?.current ? { current: { products: [start] } } : { input: { products: [start] } })}
            faultsAt={fieldsForFaults(draft)}
            says={plan && !plan.current && <Callout tone="warn">These terms are no longer on sale. Saving puts them on sale again, in place of any later version.</Callout>}
            submit={plan && !plan.current ? "Put these terms on sale again" : "Save the plan"}
            select={Saved}
            done={savedInWords}
            then={back}
            onChange={(values, valid) => { setDraft({ draft: values.products?.[0]?.plans?.[0] ?? {}, complete: valid }); }}
            prepare={(values) => ({
              products: values.products?.map((typed) => {
                const product = products.find(({ key, name }) => key === typed.key || name.toLowerCase() === typed.name?.trim().toLowerCase());
                return { ...typed, key: product?.key ?? keyOf(typed), plans: typed.plans?.map((one) => ({ ...one, key: freeKey(one, product), terms: settledTerms(one.terms) })) };
              }),
            })}
            fields={(form, values) => {
              const product = form.entry("products", 0);
              const [f, { currency, terms } = {}] = [product.entry("plans", 0), values.products?.[0]?.plans?.[0]];
              return [
                f.row(f.text("name", "Name"), product.text("name", "Product", { hint: plan ? "A new name applies to all of its plans." : "A payer has one plan of a product at a time." })),
                f.text("description", "Description", optional),
                f.row(f.choice("currency", "Currency", currencies), f.choice("visibility", "Offered", { INTERNAL: "Only when you assign it", PUBLIC: "To all", FEATURED: "To all, featured" })),
                isKind("PLATFORM") && f.choices("tenantKinds", "Only for", ["CORPORATE", "CIRCLE", "VENDOR", "ISP"]),
                ...(terms?.internet ? [f.heading("The connection"), ...internetFields(f.within("terms.internet"), terms.internet, currency ?? "")] : []),
                ...chargeFields(f.within("terms"), terms, currency ?? "", [...tiers, ...circles]),
                ...extraFields(f.within("terms"), terms, currency ?? ""),
              ];
            }}
          />
        </Box>
        <Box w={{ md: 320 }} pos={{ md: "sticky" }} top={72}><LiveQuote plan={draft} complete={complete} /></Box>
      </Flex>
    </Page>
  );
}

export default function Builder(): ReactNode {
  const isNew = useRouteID() === "new";
  return (
    <Query of={Products} with={{ me: tenantID(), platform: isKind("PLATFORM") }}>
      {({ products, telecomCircles, invoicingSetup }) => {
        const ownCurrency = invoicingSetup.missing.includes("COUNTRY") ? "INR" : invoicingSetup.currency;
        const editor = (plan?: PlanFragment): ReactNode => <Editor plan={plan} products={products.nodes} circles={telecomCircles?.nodes} ownCurrency={ownCurrency} />;
        return isNew ? editor() : <One of={Plan}>{editor}</One>;
      }}
    </Query>
  );
}
