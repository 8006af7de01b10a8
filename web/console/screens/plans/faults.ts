// The builder makes up keys, and has no field for a list as a whole. The server's faults about those show on the field that causes them.
import type { PlanInput } from "../../api/generated/graphql.ts";
import type { Draft } from "../../ui/form/values.ts";

const plan = "products.0.plans.0";
const terms = `${plan}.terms`;

/** Each path that has no field, with the path of the field that shows its faults. */
export function fieldsForFaults(draft: Draft<PlanInput>): Record<string, string> {
  const places: Record<string, string> = {
    "products.0.key": "products.0.name",
    [`${plan}.key`]: `${plan}.name`,
    [`${terms}.deposit`]: `${terms}.deposit.startMonths`,
    [`${terms}.internet.dataCap`]: `${terms}.internet.dataCap.gigabytes`,
  };
  for (const list of ["meters", "charges", "addOns", "creditOffers"] as const) {
    for (const i of (draft.terms?.[list] ?? []).keys()) {
      const entry = `${terms}.${list}.${String(i)}`;
      places[`${entry}.key`] = `${entry}.name`;
      places[`${entry}.price.tiers`] = `${entry}.price.model`;
    }
  }
  for (const [i, charge] of (draft.terms?.charges ?? []).entries()) {
    for (const j of (charge.segmentPrices ?? []).keys()) {
      const price = `${terms}.charges.${String(i)}.segmentPrices.${String(j)}.price`;
      places[`${price}.tiers`] = `${price}.model`;
    }
  }
  for (const i of (draft.terms?.credits ?? []).keys()) {
    places[`${terms}.credits.${String(i)}.meter`] = `${terms}.credits.${String(i)}.per`;
  }
  return places;
}
