import { words } from "../../ui/words.ts";

const labels: Record<string, string> = { paidThrough: "Paid until (last paid day)", renewsOn: "Renews on (first unpaid day)" };

/** The label of one thing that a spreadsheet can say. */
export const fieldInWords = (name: string): string => labels[name] ?? words(name);
