import { Image, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql } from "../../api/graphql.ts";
import { Columns, Facts } from "../../ui/figures.tsx";
import { count, joined, time } from "../../ui/format.ts";
import { SiteMap } from "../../ui/map/SiteMap.tsx";
import { One } from "../../ui/Query.tsx";
import { Status } from "../../ui/Status.tsx";
import { words } from "../../ui/words.ts";
import { Earlier } from "./Earlier.tsx";
import { Flags } from "./Flags.tsx";

const Item = graphql(`
  fragment Evidence on Verification {
    ...EarlierEvidence
    id equipment result withdrawn plannedSerialNumber serialNumber serialMatches condition notFoundReason note distanceMeters verifiedAt missingPhotos reworkReason
    verifiedBy { name }
    fix { latitude longitude accuracyMeters }
    site { code name latitude longitude boundary { latitude longitude } fixRules { radiusMeters } }
    flags(first: 100) { nodes { ...FlagShown } }
    photos(first: 20, where: { status: CURRENT }) { nodes { id kind shown: link(variant: DISPLAY) { url } } }
  }
`);

/** All that was recorded of one item. */
export function Evidence({ id }: { id: string }): ReactNode {
  return (
    <One of={Item} id={id}>
      {({ site, fix, ...item }) => (
        <Stack>
          <Title order={2}>{item.equipment} {item.withdrawn ? <Status>Withdrawn</Status> : <Status of={item.result} />}</Title>
          {item.withdrawn && <Text>This was added to the checklist and then taken back. It is not counted or paid for.</Text>}
          <Flags of={item.flags.nodes} />
          <Facts
            of={{
              "Serial found": item.serialNumber && <>{item.serialNumber} {item.serialMatches === false && <Status tone="bad">Differs</Status>}</>,
              "Serial expected": item.plannedSerialNumber,
              Condition: words(item.condition),
              Reason: !item.withdrawn && words(item.notFoundReason),
              "From the site": typeof item.distanceMeters === "number" && joined([`${count(Math.round(item.distanceMeters))} m`, fix && `± ${count(Math.round(fix.accuracyMeters))} m`], " "),
              Verified: joined([time(item.verifiedAt), item.verifiedBy?.name], "\n"),
              Note: item.note,
              "Sent back because": item.reworkReason,
              "Photos to come": item.missingPhotos.map(words).join(", "),
            }}
          />
          <Columns least={260}>
            {item.photos.nodes.map(({ id: photoID, kind, shown }) => (
              <Stack key={photoID} gap={4}>
                <a href={shown.url} target="_blank" rel="noreferrer"><Image src={shown.url} alt={`${words(kind)}, in full size`} h={280} fit="contain" radius="md" bg="var(--surface)" /></a>
                <Text size="sm" c="dimmed">{words(kind)}</Text>
              </Stack>
            ))}
            {site && (
              <Stack gap={4}>
                <SiteMap height={280} sites={[{ ...site, label: site.name, radiusMeters: site.fixRules.radiusMeters }]} fixes={fix ? [fix] : []} />
                <Text size="sm" c="dimmed">{site.code} and its bounds{fix && ", with the technician's position in orange"}</Text>
              </Stack>
            )}
          </Columns>
          <Earlier of={item} />
        </Stack>
      )}
    </One>
  );
}
