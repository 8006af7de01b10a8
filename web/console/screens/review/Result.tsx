import { Group, Image, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { Two } from "../../ui/figures.tsx";
import { count, joined, time } from "../../ui/format.ts";
import { words } from "../../ui/words.ts";
import { resultInWords } from "./decisions.ts";

export const SmallPhoto = graphql(`fragment SmallPhoto on Photo { id kind small: link(variant: THUMBNAIL) { url } large: link(variant: DISPLAY) { url } }`);

export const ResultShown = graphql(`
  fragment ResultShown on Finding {
    id found serialNumber condition notFoundReason note capturedAt distanceMeters capturedBy { name } vendor { name } photos { ...SmallPhoto }
  }
`);

/** Small pictures, each of which opens in full size. */
export function Thumbnails({ of }: { of: ResultOf<typeof SmallPhoto>[] }): ReactNode {
  return of.length > 0 && (
    <Group gap={4}>
      {of.map(({ id, kind, small, large }) => (
        <a key={id} href={large.url} target="_blank" rel="noreferrer">
          <Image src={small.url} alt={`${words(kind)}, in full size`} w={96} h={72} radius="sm" />
        </a>
      ))}
    </Group>
  );
}

/** One result with what a decision on it needs. A client sees the vendor that sent it, and only colleagues see the person. */
export function Result({ of: result }: { of: ResultOf<typeof ResultShown> }): ReactNode {
  const { capturedBy, vendor, capturedAt, distanceMeters, note, photos } = result;
  return (
    <Stack gap={4} fw={400}>
      <div>
        <Two below={joined([capturedBy?.name ?? vendor?.name, time(capturedAt), `${count(Math.round(distanceMeters))} m from the site`])}>{resultInWords(result)}</Two>
      </div>
      {note && <Text size="sm" style={{ whiteSpace: "pre-line" }}>“{note}”</Text>}
      <Thumbnails of={photos} />
    </Stack>
  );
}
