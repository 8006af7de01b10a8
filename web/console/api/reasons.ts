import billing from "../../api/reasons/billing.json";
import common from "../../api/reasons/common.json";
import fieldwork from "../../api/reasons/fieldwork.json";
import isp from "../../api/reasons/isp.json";
import tenancy from "../../api/reasons/tenancy.json";
import { worder } from "../../api/reasons/word.ts";
import { day, money, time } from "../ui/format.ts";
import { words } from "../ui/words.ts";

/** Gives the sentence for one of the server's reasons, with values written as the screens write them. */
export const wordReason = worder({ ...common, ...billing, ...fieldwork, ...isp, ...tenancy }, { money, day, moment: time, label: words });
