import { useLiveQuery } from "dexie-react-hooks";
import { Component, type JSX, type ReactNode } from "react";

import { Consent } from "./screens/Consent.tsx";
import { Me } from "./screens/Me.tsx";
import { Outbox } from "./screens/Outbox.tsx";
import { SignIn } from "./screens/SignIn.tsx";
import { TaskScreens } from "./screens/Task.tsx";
import { Tasks } from "./screens/Tasks.tsx";
import { type Account, signedIn } from "./store/database.ts";
import { canWork, describe } from "./sync/round.ts";
import { Bar } from "./ui/Bar.tsx";
import { Page } from "./ui/Page.tsx";
import { useRoute } from "./ui/route.ts";
import { Update } from "./ui/Update.tsx";

/** The server gives such a person no permissions, though their administrator has taken none away. */
function TwoStepNeeded({ account }: { account: Account }): JSX.Element {
  return (
    <Page title="Turn on two-step sign-in">
      <p>{account.tenant.name} requires two-step sign-in. Turn it on in the console, and then sign in here again with a code.</p>
      <p>What you have saved stays on this phone, and is sent then.</p>
      <a className="button primary" href="/" target="_blank" rel="noreferrer">Open the console</a>
    </Page>
  );
}

function Screen({ account }: { account: Account }): JSX.Element {
  const [screen, taskID, itemKey] = useRoute();
  if (screen === "me") {
    return <Me account={account} />;
  }
  if (screen === "sync") {
    return <Outbox account={account} />;
  }
  if (account.needsTOTP) {
    return <TwoStepNeeded account={account} />;
  }
  if (account.barred !== undefined || !canWork(account)) {
    return <Page title="No field work here"><p>{account.barred ?? `You may not carry out tasks for ${account.tenant.name}. Its administrator can change that.`}</p></Page>;
  }
  if (!account.consented) {
    return <Consent account={account} />;
  }
  return screen === "task" && taskID ? <TaskScreens key={taskID} account={account} taskID={taskID} itemKey={itemKey} /> : <Tasks account={account} />;
}

function Screens(): JSX.Element | null {
  const account = useLiveQuery(signedIn, [], null);
  if (account === null) {
    return null;
  }
  return account ? <div key={account.stint}><Screen account={account} /><Bar account={account} /></div> : <SignIn />;
}

export class App extends Component<object, { failure?: Error }> {
  override state: { failure?: Error } = {};

  static getDerivedStateFromError(failure: Error): { failure: Error } {
    return { failure };
  }

  override render(): ReactNode {
    if (this.state.failure) {
      return (
        <Page title="Something went wrong">
          <p>What you have saved is still on this phone. {describe(this.state.failure)}</p>
          <a className="button primary" href="/field/">Start again</a>
        </Page>
      );
    }
    return <><Update /><Screens /></>;
  }
}
