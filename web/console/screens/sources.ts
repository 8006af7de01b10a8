// What forms and filters pick among.
import { graphql } from "../api/graphql.ts";
import type { BillingAccountWhereInput } from "../api/generated/graphql.ts";
import { tenantID } from "../api/viewer.ts";
import { source } from "../ui/form/Picker.tsx";
import { joined } from "../ui/format.ts";

const nameOf = ({ name }: { name: string }): string => name;
const named = (nameContains: string): { nameContains: string } => ({ nameContains });

export const sites = source("sites", graphql(`fragment SitePick on Site { id code name }`), ({ code, name }) => `${code} · ${name}`, (text) => ({ or: [{ codeContains: text }, named(text)] }));
export const regions = source("regions", graphql(`fragment RegionPick on Region { id name }`), nameOf, named);
export const projects = source("projects", graphql(`fragment ProjectPick on Project { id name }`), nameOf, named);
export const teams = source("teams", graphql(`fragment TeamPick on Team { id name }`), nameOf, named);
export const categories = source("equipmentCategories", graphql(`fragment CategoryPick on EquipmentCategory { id name }`), nameOf, named);
export const models = source("equipmentModels", graphql(`fragment ModelPick on EquipmentModel { id name }`), nameOf, named);
export const industries = source("industries", graphql(`fragment IndustryPick on Industry { id name }`), nameOf, named);
export const sectors = source("sectors", graphql(`fragment SectorPick on Sector { id name }`), nameOf, named);
export const designations = source("designations", graphql(`fragment DesignationPick on Designation { id name }`), nameOf, named);
export const tenants = source("tenants", graphql(`fragment TenantPick on Tenant { id name }`), nameOf, named);
export const customers = source("customers", graphql(`fragment CustomerPick on Customer { id name }`), nameOf, named);
export const pointsOfSale = source("pointsOfSale", graphql(`fragment POSPick on PointOfSale { id name }`), nameOf, named);
export const plans = source("plans", graphql(`fragment PlanPick on Plan { id name }`), nameOf, named);

export const members = source(
  "members",
  graphql(`fragment MemberPick on Member { id email user { name } }`),
  ({ email, user }) => joined([user?.name, email]),
  (text) => ({ or: [{ emailContains: text }, { hasUserWith: named(text) }] }),
);

export const vendors = source(
  "relationships",
  graphql(`fragment VendorPick on Relationship { id vendor { name } parent { client { name } } }`),
  ({ vendor, parent }) => joined([vendor?.name, parent?.client && `for ${parent.client.name}`], ", "),
  (text) => ({ hasVendorWith: named(text) }),
);

export const clients = source("relationships", graphql(`fragment ClientPick on Relationship { id client { name } }`), ({ client }) => client?.name ?? "", (text) => ({ hasClientWith: named(text) }));

export const payerNamed = (text: string): BillingAccountWhereInput => ({ or: [{ codeContains: text }, { hasCustomerWith: named(text) }, { hasPayerWith: named(text) }] });

export const accounts = source("billingAccounts", graphql(`fragment AccountPick on BillingAccount { id code details { name } }`), ({ code, details }) => `${details.name} · ${code}`, payerNamed);

/** Conditions for what the viewer's own tenant sells, buys, hires or is hired for. */
export const own = (): { id: string } => ({ id: tenantID() });
export const sold = (): { hasSellerWith: { id: string } } => ({ hasSellerWith: own() });
