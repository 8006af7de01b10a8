import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { optional } from "../../ui/form/Fields.tsx";
import { day, price } from "../../ui/format.ts";
import { Page } from "../../ui/Page.tsx";
import { end } from "../../ui/table/Rows.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { currencies } from "../party.ts";

const Row = graphql(`fragment RateRow on ExchangeRate { id currency perDollar startsOn }`);

const set = action("Set a rate", "setExchangeRate", {
  needs: "platform.manage",
  fields: (f) => [f.row(f.choice("currency", "Currency", currencies), f.decimal("perDollar", "For one US dollar")), f.date("startsOn", "From", { ...optional, hint: "By default, today." })],
  submit: "Save",
});

export default function Rates(): ReactNode {
  return (
    <Page title="Exchange rates" about="A plan in one currency is invoiced in another at the rate of the day." actions={[set]}>
      <Table
        narrow
        list="exchangeRates"
        row={Row}
        search={["Search by currency", (currencyContains) => ({ currencyContains })]}
        empty="No rates yet. Set one for each currency that you invoice in."
        next={[set]}
        columns={[["Currency", ({ currency }) => currency], ["From", ({ startsOn }) => day(startsOn)], ["One dollar", ({ perDollar, currency }) => price(perDollar, currency), end]]}
      />
    </Page>
  );
}
