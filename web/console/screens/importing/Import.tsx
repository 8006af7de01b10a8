import { Box, Button, Checkbox, FileInput, Group, NativeSelect, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { failureOf } from "../../api/failure.ts";
import type { ColumnMapping, ImportKind } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { mutate, newKey } from "../../api/mutate.ts";
import { useAddress } from "../../ui/address.ts";
import { Columns } from "../../ui/figures.tsx";
import { count, counted } from "../../ui/format.ts";
import { NotFound, Page, Section } from "../../ui/Page.tsx";
import { useRouteID } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { type Column, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { Run } from "./Run.tsx";

const Preview = graphql(`fragment ImportPreview on ImportPreview { headers rowCount rows fields { name header } }`);

type Preview = ResultOf<typeof Preview>;

const kinds: Record<string, { kind: ImportKind; about: string } | undefined> = {
  sites: { kind: "SITES", about: "A row for each site, with its code or name, latitude and longitude. A code that exists is updated." },
  inventory: { kind: "INVENTORY", about: "A row for each site and model, with a quantity or a serial number." },
  subscribers: { kind: "SUBSCRIBERS", about: "A row for each subscriber, with name, phone, email, address and state. An email that exists is updated." },
};

function Mapping({ preview, map }: { preview: Preview; map: (field: string, header: string) => void }): ReactNode {
  const columns = preview.fields.flatMap(({ name, header }, i): Column<string[]>[] => (header ? [[words(name), (row) => row[i]]] : []));
  return (
    <>
      <Section title="2. Match the columns" about="Those that were recognised are chosen already.">
        <Columns least={150} fill>
          {preview.fields.map(({ name, header }) => (
            <NativeSelect
              key={name}
              label={words(name)}
              value={header ?? ""}
              data={[{ value: "", label: "Not in the file", disabled: Boolean(header) }, ...new Set(preview.headers)]}
              onChange={({ currentTarget }) => { map(name, currentTarget.value); }}
            />
          ))}
        </Columns>
      </Section>
      <Section title="Preview" about={`The first ${count(preview.rows.length)} of ${counted(preview.rowCount, "row")}, as they will be read.`}>
        <Box style={{ overflowX: "auto" }} tabIndex={0} role="group" aria-label="The first rows"><Rows of={columns.length > 0 ? preview.rows : []} columns={columns} empty="Choose the columns above." /></Box>
      </Section>
    </>
  );
}

export default function Import(): ReactNode {
  const what = useRouteID();
  const [{ project: projectID }] = useAddress();
  const [{ file, columns, preview }, setSheet] = useState<{ file?: File; columns: ColumnMapping[]; preview?: Preview }>({ columns: [] });
  const [skipInvalidRows, setSkipping] = useState(false);
  const [{ runID, problem, busy }, setState] = useState<{ runID?: string; problem?: string; busy?: boolean }>({});
  const { kind, about } = kinds[what] ?? {};
  if (!kind) {
    return <NotFound />;
  }
  const back: [string, string] = projectID ? ["The project", `/projects/${projectID}?tab=inventory`] : [words(what), `/${what}`];

  function attempt(step: () => Promise<string | undefined>): void {
    setState({ busy: true });
    step().then((started) => { setState({ runID: started }); }, (error: unknown) => { setState({ problem: failureOf(error).message }); });
  }
  function read(chosen: File, mapped: ColumnMapping[]): void {
    attempt(async () => {
      setSheet({ file: chosen, columns: mapped, preview: await mutate("previewImport", { kind, file: chosen, columns: mapped }, newKey(), { select: Preview }) });
      return undefined;
    });
  }
  function start(dryRun: boolean): void {
    attempt(async () => (await mutate("startImport", { kind, projectID, file, columns, dryRun, skipInvalidRows }, newKey())).id);
  }

  return (
    <Page title={`Import ${what}`} about={about} back={back}>
      <Section title="1. Choose a file">
        <FileInput
          label="Spreadsheet"
          placeholder="A CSV or Excel file"
          accept=".csv,.tsv,.txt,.xlsx"
          maw={360}
          value={file ?? null}
          onChange={(chosen) => {
            setSheet({ file: chosen ?? undefined, columns: [] });
            if (chosen) {
              read(chosen, []);
            }
          }}
        />
      </Section>
      {file && preview && (
        <>
          <Mapping preview={preview} map={(field, header) => { read(file, [...columns.filter((one) => one.field !== field && one.header !== header), { field, header }]); }} />
          <Section title="3. Check and import">
            <Checkbox label="Import the good rows, even if others have problems" checked={skipInvalidRows} onChange={({ currentTarget }) => { setSkipping(currentTarget.checked); }} />
            <Group gap="xs">
              <Button disabled={busy} onClick={() => { start(false); }}>Import</Button>
              <Button disabled={busy} variant="default" onClick={() => { start(true); }}>Check first</Button>
            </Group>
          </Section>
        </>
      )}
      {busy && <Text role="status" aria-busy c="dimmed">Sending the file…</Text>}
      {problem && <Callout tone="bad">{problem}</Callout>}
      {runID && <Run id={runID} result={back[1]} />}
    </Page>
  );
}
