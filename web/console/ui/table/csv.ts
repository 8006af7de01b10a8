import { download } from "../address.ts";
import { words } from "../words.ts";

/** What a row holds for the console's own use: ids, links, which buttons it has, and the parts from which a cause is worded. */
const notForReaders = /^(__typename|id|url|availableActions|params)$|IDs?$/;

/** A row's own values, by their paths. */
function flatten(value: unknown, path: string, into: Map<string, string[]>): Map<string, string[]> {
  if (Array.isArray(value)) {
    value.forEach((item) => flatten(item, path, into));
  } else if (typeof value === "object" && value !== null) {
    for (const [key, inner] of Object.entries(value).filter(([name]) => !notForReaders.test(name))) {
      flatten(inner, key === "nodes" ? path : `${path} ${key}`.trim(), into);
    }
  } else if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") {
    into.set(path, [...(into.get(path) ?? []), String(value)]);
  }
  return into;
}

/** A sum of money is two columns, such as "Total" and "Total currency". */
const heading = (path: string): string => words(path.replace(/ amount$/, ""));

/** A spreadsheet would run text that starts like a formula. A negative number is left one. */
function cell(text: string): string {
  const inert = /^[\s]*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

export function saveCSV(name: string, rows: readonly unknown[]): void {
  const flat = rows.map((row) => flatten(row, "", new Map()));
  const paths = [...new Set(flat.flatMap((row) => [...row.keys()]))];
  const lines = [paths.map(heading), ...flat.map((row) => paths.map((path) => row.get(path)?.join("; ") ?? ""))];
  // The mark tells Excel that it is UTF-8.
  const url = URL.createObjectURL(new Blob(["\ufeff", ...lines.map((line) => `${line.map(cell).join(",")}\r\n`)], { type: "text/csv" }));
  download(url, `${name}.csv`);
  setTimeout(() => { URL.revokeObjectURL(url); }, 60_000);
}
