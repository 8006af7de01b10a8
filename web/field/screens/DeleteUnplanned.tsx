import { type JSX, useState } from "react";

import type { FixInput } from "../api/generated/graphql.ts";
import type { Account } from "../store/database.ts";
import { deleteUnplanned, type ItemAt, NeedsFix } from "../store/work.ts";
import { useAction } from "../ui/action.ts";
import { Fault } from "../ui/Page.tsx";
import { href } from "../ui/route.ts";
import { Sheet } from "../ui/Sheet.tsx";

interface Props {
  account: Account;
  item: ItemAt;
  locate: () => FixInput | undefined;
}

/** Takes back unplanned equipment that was added by mistake. */
export function DeleteUnplanned({ account, item, locate }: Props): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const [needsFix, setNeedsFix] = useState(false);
  const { run, busy, failure } = useAction();
  async function remove(): Promise<void> {
    try {
      await deleteUnplanned(account, item, locate());
      location.replace(href("task", item.task.id));
    } catch (error) {
      if (!(error instanceof NeedsFix)) {
        throw error;
      }
      setNeedsFix(true);
    }
  }
  return (
    <>
      <button type="button" className="danger" onClick={() => { setNeedsFix(false); setAsking(true); }}>Delete this equipment</button>
      {isAsking && (
        <Sheet title={`Delete ${item.row.equipment}?`} onClose={() => { setAsking(false); }}>
          <p>It leaves the checklist and is not counted. Its photos that have not been sent are deleted.</p>
          <Fault>{needsFix ? "This equipment has been sent, so deleting it needs a good GPS fix at the site." : failure}</Fault>
          <button type="button" className="danger" disabled={busy} onClick={() => { run(remove); }}>Delete it</button>
        </Sheet>
      )}
    </>
  );
}
