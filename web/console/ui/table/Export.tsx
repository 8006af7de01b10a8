import { Button } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";

import type { Page } from "../../api/lists.ts";
import { count } from "../format.ts";
import { tell, tellOfFailure } from "../toast.ts";
import { saveCSV } from "./csv.ts";

const mostRows = 50_000;

/** Saves all pages of a table as CSV, and shows how far it has got. */
export function Export({ name, total, pages }: { name: string; total: number; pages: () => AsyncGenerator<Page<unknown>> }): ReactNode {
  const [fetched, setFetched] = useState<number>();
  async function run(): Promise<void> {
    const rows: unknown[] = [];
    setFetched(0);
    for await (const { nodes } of pages()) {
      setFetched(rows.push(...nodes));
    }
    saveCSV(name, rows);
  }
  function start(): void {
    if (total > mostRows) {
      tell(`An export has at most ${count(mostRows)} rows. Narrow the table first.`);
    } else {
      void run().catch(tellOfFailure).finally(() => { setFetched(undefined); });
    }
  }
  return (
    <Button variant="default" leftSection={<IconDownload size={14} />} disabled={fetched !== undefined} onClick={start}>
      {fetched === undefined ? "Export" : `${count(fetched)} of ${count(total)}`}
    </Button>
  );
}
