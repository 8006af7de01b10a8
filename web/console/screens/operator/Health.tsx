import type { ReactNode } from "react";

import { noteChange } from "../../api/client.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import { Stat, Stats, Two } from "../../ui/figures.tsx";
import { bytes, count, time } from "../../ui/format.ts";
import { Page, Section } from "../../ui/Page.tsx";
import { Query } from "../../ui/Query.tsx";
import { end, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";

const State = graphql(`
  query Health {
    platformHealth { waitingJobs oldestWaitingJobAt failedJobs failingBillingAccounts databaseConnections databaseBytes }
    failedJobs(first: 100) { number kind failure tries nextAttemptAt }
  }
`);

export default function Health(): ReactNode {
  return (
    <Page title="Health" actions={[{ label: "Refresh", start: noteChange }]}>
      <Query of={State} with={{}}>
        {({ platformHealth: health, failedJobs }) => (
          <>
            <Stats>
              <Stat label="Jobs waiting" value={count(health.waitingJobs)} note={health.oldestWaitingJobAt && `Since ${time(health.oldestWaitingJobAt)}`} />
              <Stat label="Jobs failed" value={count(health.failedJobs)} />
              <Stat label="Accounts that fail to bill" value={count(health.failingBillingAccounts)} />
              <Stat label="Database" value={bytes(health.databaseBytes)} note={`${count(health.databaseConnections)} connections`} />
            </Stats>
            <Section title="Failed jobs" about="The latest hundred.">
              <Rows
                of={failedJobs}
                empty="No job has failed."
                columns={[
                  ["Job", ({ kind, failure }) => <Two below={failure}>{words(kind)}</Two>],
                  ["Next try", ({ nextAttemptAt }) => time(nextAttemptAt) || "None"],
                  ["Tries", ({ tries }) => count(tries), end],
                ]}
                actions={({ number }) => [action("Run it now", "retryJob", { needs: "platform.manage", id: number, done: "It is queued." })]}
              />
            </Section>
          </>
        )}
      </Query>
    </Page>
  );
}
