// Between a plan as the builder has it, and as the API takes it.
import type { InternetTermsInput, PlanFragment, PlanInput, PlanTermsInput, PriceInput } from "../../api/generated/graphql.ts";
import type { Draft } from "../../ui/form/values.ts";

/** The API makes this meter and its charge from a data cap. */
const overCap = "data_over_cap";

/** A key is made from the name, so that nobody has to think of one. One that exists stays. */
export function keyOf({ key, name }: { key?: string | null; name?: string | null }): string {
  // A letter of another script stands as its number.
  const latin = (name ?? "").normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "").replace(/[^\0-\x7f]/gu, (letter) => (letter.codePointAt(0) ?? 0).toString(36));
  return key ?? latin.replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "").replace(/^(?=\d)/, "n").slice(0, 40);
}

const unsaved = /^unsaved \d+$/;

/** A new meter's stand-in key. Charges and limits refer to it, and so follow the meter through changes of its name. */
export function unsavedKey(meters?: { key?: string | null }[] | null): string {
  return `unsaved ${String(Math.max(0, ...(meters ?? []).map(({ key }) => (unsaved.test(key ?? "") ? Number(key?.split(" ")[1]) : 0))) + 1)}`;
}

/** For what the API knows only by a key, such as a kind of credit. What is a key already stays as it is. */
export const typedKey = (typed?: string | null): string => keyOf(/^[a-z][a-z0-9_.-]*$/.test(typed ?? "") ? { key: typed } : { name: typed });

/** Leaves out what was typed for another model. */
function settledPrice(price?: Draft<PriceInput> | null): Draft<PriceInput> {
  const { model, amount, tiers, packageSize, includedQuantity, minimumQuantity } = price ?? {};
  const tiered = model === "GRADUATED" || model === "VOLUME";
  return { model, ...(tiered ? { tiers } : { amount }), ...(model === "PACKAGE" && { packageSize }), ...(model !== "FLAT" && { includedQuantity, minimumQuantity }) };
}

function settledInternet({ dataCap: cap, ...internet }: Draft<InternetTermsInput>): Draft<InternetTermsInput> {
  const { downloadMbps, uploadMbps, pricePerGigabyte, ...rest } = cap ?? {};
  const follows = { ...(cap?.then === "THROTTLE" && { downloadMbps, uploadMbps }), ...(cap?.then === "CHARGE" && { pricePerGigabyte }) };
  return { ...internet, dataCap: cap?.gigabytes ? { ...rest, ...follows } : undefined };
}

interface Named {
  key?: string | null;
  name?: string | null;
}

/** Returns a function that gives each new part a key which no other part has, so that two parts can have the same name. */
function keyGiver(all: Named[]): <Part extends Named>(parts?: Part[] | null) => Part[] | undefined {
  const taken = new Set(all.map(({ key }) => key));
  function freeKey(part: Named): string {
    let key = keyOf(part);
    for (let n = 2; key && taken.has(key); n++) {
      key = `${keyOf(part)}_${String(n)}`;
    }
    taken.add(key);
    return key;
  }
  return (parts) => parts?.map((part) => ({ ...part, key: part.key ?? freeKey(part) }));
}

export function settledTerms(terms?: Draft<PlanTermsInput> | null): Draft<PlanTermsInput> {
  const keyed = keyGiver([terms?.charges, terms?.addOns, terms?.creditOffers].flatMap((parts): Named[] => parts ?? []));
  const typed = <Part extends { type?: string | null }>(parts?: Part[] | null): Part[] | undefined => parts?.map((part) => ({ ...part, type: typedKey(part.type) }));
  const { internet, deposit } = terms ?? {};
  const meterKey = (key?: string | null): string | undefined => (key && unsaved.test(key) ? keyOf({ name: terms?.meters?.find((meter) => meter.key === key)?.name }) : (key ?? undefined));
  return {
    ...terms,
    cycleDays: terms?.cycles?.includes("EVERY_N_DAYS") ? terms.cycleDays : undefined,
    dueDays: internet?.prepaid ? undefined : terms?.dueDays,
    meters: terms?.meters?.map((meter) => ({ ...meter, key: meterKey(meter.key) })),
    limits: terms?.limits?.map((limit) => ({ ...limit, meter: meterKey(limit.meter) })),
    charges: keyed(terms?.charges)?.map((charge) => ({
      ...charge, meter: meterKey(charge.meter), price: settledPrice(charge.price), segmentPrices: charge.segmentPrices?.map((own) => ({ ...own, price: settledPrice(own.price) })),
    })),
    addOns: keyed(terms?.addOns)?.map((addOn) => ({ ...addOn, price: settledPrice(addOn.price) })),
    credits: typed(terms?.credits),
    creditOffers: typed(keyed(terms?.creditOffers)),
    noticeCosts: typed(terms?.noticeCosts),
    deposit: Object.values(deposit ?? {}).some(Boolean) ? { startMonths: deposit?.startMonths ?? "0", warnMonths: deposit?.warnMonths ?? "0", lockMonths: deposit?.lockMonths ?? "0" } : undefined,
    internet: internet && settledInternet(internet),
  };
}

export function draftOf({ key, name, description, visibility, currency, tenantKinds, terms }: PlanFragment): Draft<PlanInput> {
  const own = <Part extends { key: string }>(parts: Part[]): Part[] => parts.filter((part) => part.key !== overCap);
  return { key, name, description, visibility, currency, tenantKinds: tenantKinds as PlanInput["tenantKinds"], terms: { ...terms, meters: own(terms.meters), charges: own(terms.charges) } };
}
