import { Box, Button, Checkbox, FileInput, Group, NativeSelect, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { failureOf } from "../../api/failure.ts";
import type { ColumnMapping, ImportKind } from "../../api/generated/graphql.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { mutateOnce } from "../../api/mutate.ts";
import { useAddress } from "../../ui/address.ts";
import { Columns } from "../../ui/figures.tsx";
import { count, counted } from "../../ui/format.ts";
import { NotFound, Page, Section } from "../../ui/Page.tsx";
import { useRouteID } from "../../ui/Query.tsx";
import { Callout } from "../../ui/Status.tsx";
import { type Column, Rows } from "../../ui/table/Rows.tsx";
import { words } from "../../ui/words.ts";
import { fieldInWords } from "./fields.ts";
import { Run, type Started } from "./Run.tsx";

const Preview = graphql(`fragment ImportPreview on ImportPreview { headers rowCount rows fields { name header } }`);

type Preview = ResultOf<typeof Preview>;

const kinds: Record<string, { kind: ImportKind; about: string } | undefined> = {
  sites: { kind: "SITES", about: "A row for each site, with its code or name, latitude and longitude. A code that exists is updated." },
  inventory: { kind: "INVENTORY", about: "A row for each site and model, with a quantity or a serial number." },
  subscribers: { kind: "SUBSCRIBERS", about: "A row for each subscriber, with name, phone, email, address and state. An email that exists is updated." },
};

function Mapping({ preview, map }: { preview: Preview; map: (field: string, header: string) => void }): ReactNode {
  const columns = preview.fields.flatMap(({ name, header }, i): Column<string[]>[] => (header ? [[fieldInWords(name), (row) => row[i]]] : []));
  const unused = [...new Set(preview.headers)].filter((header) => !preview.fields.some((field) => field.header === header));
  return (
    <>
      <Section title="2. Match the columns" about="Those that were recognised are chosen already.">
        <Columns least={150} fill>
          {preview.fields.map(({ name, header }) => (
            <NativeSelect
              key={name}
              label={fieldInWords(name)}
              value={header ?? ""}
              data={[{ value: "", label: "Not in the file" }, ...new Set(preview.headers)]}
              onChange={({ currentTarget }) => { map(name, currentTarget.value); }}
            />
          ))}
        </Columns>
        {unused.length > 0 && <Callout tone="warn">These columns will not be imported: {unused.join(", ")}. If one of them should be, choose it above.</Callout>}
      </Section>
      <Section title="Preview" about={`The first ${count(preview.rows.length)} of ${counted(preview.rowCount, "row")}, as they will be read.`}>
        <Box style={{ overflowX: "auto" }} tabIndex={0} role="group" aria-label="The first rows"><Rows of={columns.length > 0 ? preview.rows : []} columns={columns} empty="Choose the columns above." /></Box>
      </Section>
    </>
  );
}

/** The faults of an import are all about its file, so they need no field's name before them. */
function problemOf(error: unknown): string {
  const { faults, message } = failureOf(error);
  return faults.map((fault) => fault.message).join(" ") || message;
}

/** Gives a field a column, and takes that column from any other field. An empty header means none. */
function withMapping(columns: ColumnMapping[], field: string, header: string): ColumnMapping[] {
  const others = columns.filter((one) => one.field !== field && (header === "" || one.header !== header));
  return [...others, { field, header }];
}

export default function Import(): ReactNode {
  const what = useRouteID();
  const [{ project: projectID }] = useAddress();
  const [{ file, columns, preview }, setSheet] = useState<{ file?: File; columns: ColumnMapping[]; preview?: Preview }>({ columns: [] });
  const [skipInvalidRows, setSkipping] = useState(false);
  const [{ run, problem, busy }, setState] = useState<{ run?: Started; problem?: string; busy?: boolean }>({});
  const { kind, about } = kinds[what] ?? {};
  if (!kind) {
    return <NotFound />;
  }
  const back: [string, string] = projectID ? ["The project", `/projects/${projectID}?tab=inventory`] : [words(what), `/${what}`];

  function attempt(step: () => Promise<Started | undefined>): void {
    setState({ busy: true });
    step().then((started) => { setState({ run: started }); }, (error: unknown) => { setState({ problem: problemOf(error) }); });
  }
  function read(chosen: File, mapped: ColumnMapping[]): void {
    attempt(async () => {
      setSheet({ file: chosen, columns: mapped, preview: await mutateOnce("previewImport", { kind, file: chosen, columns: mapped }, { select: Preview }) });
      return undefined;
    });
  }
  function start(dryRun: boolean): void {
    attempt(async () => {
      const { id } = await mutateOnce("startImport", { kind, projectID, file, columns, dryRun, skipInvalidRows });
      return { id, dryRun, skipInvalidRows };
    });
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
          <Mapping preview={preview} map={(field, header) => { read(file, withMapping(columns, field, header)); }} />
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
      {run && <Run key={run.id} of={run} result={back[1]} />}
    </Page>
  );
}
