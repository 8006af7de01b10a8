import { useState } from "react";

import { describe } from "../sync/round.ts";

export interface Action {
  run: (work: () => Promise<unknown>) => void;
  busy: boolean;
  failure?: string;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ busy: false });
  function run(work: () => Promise<unknown>): void {
    setState({ busy: true });
    work().then(() => { setState({ busy: false }); }, (error: unknown) => { setState({ busy: false, failure: describe(error) }); });
  }
  return { run, ...state };
}
