import { Image } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { mutate, newKey } from "../../api/mutate.ts";
import { action } from "../../ui/action.tsx";
import type { ActionList } from "../../ui/Actions.tsx";
import { Two } from "../../ui/figures.tsx";
import { joined, time } from "../../ui/format.ts";
import { Page, Tabs } from "../../ui/Page.tsx";
import { Status } from "../../ui/Status.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { To } from "../../ui/To.tsx";
import { tellOfFailure } from "../../ui/toast.ts";
import { words } from "../../ui/words.ts";

const Finding = graphql(`
  fragment ConflictRow on Finding {
    id status heldBecause capturedAt found serialNumber condition notFoundReason unplannedEquipment capturedBy { name } task { id title }
    verification { equipment result serialNumber condition notFoundReason verifiedAt findings(first: 1, where: { status: CURRENT }) { nodes { id } } }
  }
`);
const Photo = graphql(`fragment HeldPhoto on Photo { id kind heldBecause capturedAt task { id title } verification { equipment } link(variant: THUMBNAIL) { url } }`);

/** The result that is displaced has been judged too, so it does not come back as a new conflict. */
const decide = (evidenceID: string, label: string, displaced?: { id: string }): ActionList => [
  action(label, "reviewEvidence", {
    needs: "tasks.manage", input: { evidenceID, accept: true }, done: "It now counts.",
    then: () => {
      if (displaced) {
        mutate("reviewEvidence", { evidenceID: displaced.id, accept: false }, newKey()).catch(tellOfFailure);
      }
    },
  }),
  action("Discard", "reviewEvidence", { needs: "tasks.manage", input: { evidenceID, accept: false }, done: "It is discarded." }),
];

const ofTask = (task?: { id: string; title: string } | null): ReactNode => task && <To href={`/tasks/${task.id}`}>{task.title}</To>;

export default function Conflicts(): ReactNode {
  return (
    <Page title="Sync conflicts" about="What a phone sent late: it lost to a later result, or its sender could no longer work on the task.">
      <Tabs
        of={{
          Results: (
            <Table
              list="findings"
              row={Finding}
              where={{ statusIn: ["HELD", "SUPERSEDED"] }}
              empty="No conflicts. Every result that was sent counts, or has been decided."
              columns={[
                ["Item", (one) => <Two below={ofTask(one.task)}>{one.verification?.equipment ?? one.unplannedEquipment}</Two>],
                ["This one says", (one) => (
                  <Two below={joined([time(one.capturedAt), one.capturedBy?.name])}>{joined([one.found ? "Found" : "Not found", one.serialNumber, words(one.condition ?? one.notFoundReason)])}</Two>
                ), { sort: "CAPTURED_AT" }],
                ["What counts now", ({ verification: now }) => now && <Two below={time(now.verifiedAt)}>{joined([words(now.result), now.serialNumber, words(now.condition ?? now.notFoundReason)])}</Two>],
                ["Why", ({ status, heldBecause }) => <Two below={heldBecause}><Status of={status} /></Two>],
              ]}
              actions={({ id, verification }) => decide(id, "Use this one", verification?.findings.nodes[0])}
            />
          ),
          Photos: (
            <Table
              list="photos"
              row={Photo}
              where={{ status: "HELD" }}
              empty="No photos are held."
              columns={[
                ["Item", (one) => <Two below={ofTask(one.task)}>{one.verification?.equipment}</Two>],
                ["Photo", ({ link, kind }) => <Image src={link.url} alt={words(kind)} w={120} radius="sm" />],
                ["Why", ({ heldBecause, capturedAt }) => <Two below={time(capturedAt)}>{heldBecause}</Two>],
              ]}
              actions={({ id }) => decide(id, "Accept")}
            />
          ),
        }}
      />
    </Page>
  );
}
