import type { Condition, NotFoundReason, PhotoKind } from "../api/generated/graphql.ts";
import type { State } from "../store/database.ts";

export const results = { FOUND: "Found", NOT_FOUND: "Not found" };

export const conditions: Record<Condition, string> = { GOOD: "Good", FAIR: "Fair", DAMAGED: "Damaged", FAULTY: "Faulty" };

export const reasons: Record<NotFoundReason, string> = {
  NOT_FOUND: "It is not there", USED_BY_BSS: "In use by BSS", ENGAGED_WITH_OTHER_TECHNOLOGY: "In use for another technology", POST_RFI: "Site is past RFI", OTHERS: "Another reason",
};

export const photoKinds: Record<PhotoKind, string> = {
  EQUIPMENT_FOUND: "Equipment and label", EQUIPMENT_CONDITION: "Its condition", SITE_OVERVIEW: "The whole site", NOT_FOUND_AREA: "Where it should be",
};

export const states: Record<State, string> = { waiting: "Waiting", sent: "Sent", held: "Held for review", conflict: "In conflict", refused: "Refused" };

export const count = (number: number, noun: string): string => `${String(number)} ${noun}${number === 1 ? "" : "s"}`;

export const day = (at: string | number): string => new Date(at).toLocaleDateString(undefined, { day: "numeric", month: "short" });

export function moment(at: string | number): string {
  const time = new Date(at).toLocaleTimeString(undefined, { hour: "numeric", minute: "2-digit" });
  return day(at) === day(Date.now()) ? time : `${day(at)}, ${time}`;
}
