// Loading this module adds the wording of every reason. A screen that shows a Cause imports it, and the client loads it at the first error.
import billing from "../../api/reasons/billing.json";
import fieldwork from "../../api/reasons/fieldwork.json";
import isp from "../../api/reasons/isp.json";
import { worded as wordedIfLoaded } from "./failure.ts";
import { addWordings } from "./reasons.ts";

addWordings(billing, fieldwork, isp);

/** Words a Cause in an answer. */
export const worded = wordedIfLoaded;
