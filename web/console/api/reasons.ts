import common from "../../api/reasons/common.json";
import tenancy from "../../api/reasons/tenancy.json";
import { worder, type Wordings } from "../../api/reasons/word.ts";
import { day, money, time } from "../ui/format.ts";
import { words } from "../ui/words.ts";

// Those that signing in can meet. The rest are in causes.ts, to keep them out of the first download.
const wordings: Wordings = { ...common, ...tenancy };

export function addWordings(...more: Wordings[]): void {
  Object.assign(wordings, ...more);
}

/** Gives the sentence for one of the server's reasons, with values written as the screens write them. */
export const wordReason = worder(wordings, { money, day, moment: time, label: words });
