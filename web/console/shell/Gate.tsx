import { Button, Container } from "@mantine/core";
import { lazy, type ReactNode, Suspense, useEffect, useState } from "react";

import { ask, onChange, twoStepRefusals } from "../api/client.ts";
import { type Failure, failureOf } from "../api/failure.ts";
import { actFor, chosenTenant, isRefreshDue, isSignedIn, refresh, signOut } from "../api/signIn.ts";
import { setViewer, type Viewer, Who } from "../api/viewer.ts";
import { Empty, Failed, Loading } from "../ui/states.tsx";
import { tellOfFailure } from "../ui/toast.ts";
import { Shell } from "./Shell.tsx";
import { OtherTenants, otherTenantsIn } from "./switchers.tsx";

const SignIn = lazy(() => import("../screens/entry/SignIn.tsx"));
const RequiredTwoStep = lazy(() => import("../screens/entry/RequiredTwoStep.tsx"));

const reload = (): void => { location.reload(); };

export function Crashed(): ReactNode {
  return <Failed message="This screen could not be shown. The server may be out of reach, or have been updated." again={reload} />;
}

/** Null is nobody. */
async function identify(): Promise<Viewer | null> {
  if (isRefreshDue()) {
    await refresh();
  }
  if (!isSignedIn()) {
    return null;
  }
  const { viewer } = await ask(Who, {});
  setViewer(viewer);
  return viewer;
}

function Closed({ failure }: { failure: Failure }): ReactNode {
  const others = otherTenantsIn(failure);
  const signOutButton = <Button onClick={() => void signOut().catch(tellOfFailure)}>Sign out</Button>;
  if (others.length > 0) {
    return <Empty next={<><OtherTenants of={others} />{signOutButton}</>}>{failure.message}</Empty>;
  }
  if (chosenTenant() && failure.code) {
    return <Empty next={<Button onClick={() => { actFor(null); }}>Go to my own organisation</Button>}>{failure.message}</Empty>;
  }
  if (failure.code === "FORBIDDEN") {
    return <Empty next={signOutButton}>{failure.message}</Empty>;
  }
  return <Failed message={failure.message} again={reload} />;
}

/** Shows the sign-in page in place of any screen, so that a link still leads there afterwards. */
export function Gate(): ReactNode {
  const [{ viewer, failure }, setState] = useState<{ viewer?: Viewer | null; failure?: Failure }>({});
  useEffect(() => {
    function load(): void {
      identify().then(
        (found) => { setState({ viewer: found }); },
        (error: unknown) => {
          const failed = failureOf(error);
          // A lost connection must not take away a form that is half filled in.
          setState((before) => (before.viewer !== undefined && failed.code !== "FORBIDDEN" ? before : { failure: failed }));
        },
      );
    }
    load();
    const stopWatching = onChange(load);
    twoStepRefusals.addEventListener("refused", load);
    return () => {
      stopWatching();
      twoStepRefusals.removeEventListener("refused", load);
    };
  }, []);
  if (viewer?.needsTOTP) {
    return <Suspense><RequiredTwoStep /></Suspense>;
  }
  if (viewer) {
    return <Shell key={viewer.permissions.join()} />;
  }
  if (viewer === null) {
    return <Suspense><SignIn /></Suspense>;
  }
  return <Container component="main" size="xs" py={80}>{failure ? <Closed failure={failure} /> : <Loading />}</Container>;
}
