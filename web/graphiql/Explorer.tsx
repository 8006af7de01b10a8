import { QUERY_BUILDER_PLUGIN } from "@graphiql/plugin-query-builder";
import { GraphiQL } from "graphiql";
import { useEffect, useState } from "react";

import type { Account } from "../api/account.ts";
import { connect } from "./connection.ts";
import { editorStorage } from "./editorStorage.ts";
import { exampleTabs } from "./examples/tabs.ts";
import { VariableFiller } from "./examples/VariableFiller.tsx";

export function Explorer({ account, signedIn }: { account: Account; signedIn: boolean }) {
  const [connection] = useState(() => connect(account));
  useEffect(() => connection.close, [connection]);
  return (
    <GraphiQL transport={connection.transport} storage={editorStorage} defaultTabs={exampleTabs} defaultEditorToolsVisibility="variables" visiblePlugin={QUERY_BUILDER_PLUGIN.title}>
      <VariableFiller account={account} signedIn={signedIn} />
    </GraphiQL>
  );
}
