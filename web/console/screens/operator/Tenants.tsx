import type { ReactNode } from "react";

import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { optional } from "../../ui/form/Fields.tsx";
import { Page } from "../../ui/Page.tsx";
import { countries } from "../party.ts";
import { TenantTable } from "./TenantTable.tsx";

const create = action("New tenant", "createTenant", {
  needs: "platform.manage",
  fields: (f) => [
    f.row(f.text("tenant.name", "Name"), f.choice("tenant.kind", "Kind", ["CORPORATE", "VENDOR", "ISP"])),
    f.choice("tenant.country", "Country", countries, { ...optional, placeholder: "Its admin will say" }),
    f.text("adminEmail", "Its admin's email", { type: "email", hint: "They get an invitation." }),
  ],
  submit: "Create",
  then: ({ id }) => { go(`/tenants/${id}`); },
});

export default function Tenants(): ReactNode {
  return <Page title="Tenants" actions={[create]}><TenantTable empty="No tenants yet. Organisations register themselves, or you can invite one." next={[create]} /></Page>;
}
