import { useEffect } from "react";

import { noteChange } from "../../api/client.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { useLive } from "../../api/live.ts";

const Progress = graphql(`subscription WatchTask($id: ID!) { taskProgress(taskID: $id) { sequence total complete found notFound pending } }`);

/** Many quick steps make one reading. */
const rereadInterval = 700;

/** Has the screen read again whenever the task is past the step that it shows. Until then, `newer` is the task's progress. */
export function useFollowedTask(id: string, shownSequence: number): { newer?: ResultOf<typeof Progress>["taskProgress"]; connected: boolean } {
  const { event, connected } = useLive(Progress, { id });
  const isBehind = event !== undefined && event.taskProgress.sequence > shownSequence;
  useEffect(() => {
    const timer = isBehind ? setInterval(noteChange, rereadInterval) : undefined;
    return () => { clearInterval(timer); };
  }, [isBehind]);
  return { newer: isBehind ? event.taskProgress : undefined, connected };
}
