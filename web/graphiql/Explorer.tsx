import { QUERY_BUILDER_PLUGIN } from "@graphiql/plugin-query-builder";
import { GraphiQL } from "graphiql";
import { useEffect, useState } from "react";

import type { Caller } from "./caller.ts";
import { connect } from "./connection.ts";
import { editorStorage } from "./editorStorage.ts";
import { exampleTabs } from "./examples/tabs.ts";
import { VariableFiller } from "./examples/VariableFiller.tsx";
import { SharedHeaders } from "./SharedHeaders.tsx";

export function Explorer({ caller, signedIn }: { caller: Caller; signedIn: boolean }) {
  const [connection] = useState(() => connect(caller));
  useEffect(() => connection.close, [connection]);
  return (
    <GraphiQL transport={connection.transport} storage={editorStorage} defaultTabs={exampleTabs} defaultEditorToolsVisibility="variables" visiblePlugin={QUERY_BUILDER_PLUGIN.title}>
      <SharedHeaders />
      <VariableFiller caller={caller} signedIn={signedIn} />
    </GraphiQL>
  );
}
