import type { ReactNode } from "react";

import { allVerificationResult } from "../../api/generated/catalog.ts";
import { graphql } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { joined, time } from "../../ui/format.ts";
import { Status } from "../../ui/Status.tsx";
import { byChoice } from "../../ui/table/filters.tsx";
import { Table } from "../../ui/table/Table.tsx";
import { words } from "../../ui/words.ts";

const Row = graphql(`
  fragment ItemRow on Verification {
    id equipment planned withdrawn result plannedSerialNumber serialNumber serialMatches condition notFoundReason missingPhotos reworkReason verifiedAt site { code }
  }
`);

export function Checklist({ taskID, manySites }: { taskID: string; manySites: boolean }): ReactNode {
  return (
    <Table
      list="verifications"
      row={Row}
      where={{ hasTaskWith: { id: taskID } }}
      order="CREATED_AT"
      search={["Search by name or serial", (text) => ({ or: [{ equipmentContains: text }, { serialNumberContains: text }, { plannedSerialNumberContains: text }] })]}
      filters={[byChoice("Result", allVerificationResult, (result) => ({ result }))]}
      empty="It has no items."
      href={({ id, result }) => (result === "PENDING" ? undefined : `/review/${taskID}?item=${id}`)}
      columns={[
        ["Equipment", ({ equipment, planned, site }) => <Two below={joined([manySites && site?.code, !planned && "Not planned"])}>{equipment}</Two>],
        ["Result", (item) => item.withdrawn ? <Two below="Not counted"><Status>Withdrawn</Status></Two> : (
          <Two below={joined([words(item.condition ?? item.notFoundReason), item.missingPhotos.length > 0 && "Photos to come", item.result === "PENDING" && item.reworkReason && `Sent back: ${item.reworkReason}`])}>
            <Status of={item.result} />
          </Two>
        )],
        ["Serial", (item) => <Two below={item.serialMatches === false && `Expected ${item.plannedSerialNumber ?? ""}`}>{item.serialNumber ?? item.plannedSerialNumber}</Two>],
        ["Verified", ({ verifiedAt }) => time(verifiedAt)],
      ]}
    />
  );
}
