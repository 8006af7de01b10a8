// What an import of subscribers reports besides its counts: the passwords that it made, and what it left unused of a row.
import { Button, Stack } from "@mantine/core";
import type { ReactNode } from "react";

import { worded } from "../../api/causes.ts";
import type { ImportedSubscribersFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { counted } from "../../ui/format.ts";
import { Section } from "../../ui/Page.tsx";
import { Callout } from "../../ui/Status.tsx";
import { saveCSV } from "../../ui/table/csv.ts";
import { Rows } from "../../ui/table/Rows.tsx";

graphql(`
  fragment ImportedSubscribers on ImportReport {
    stored
    madePasswords { row name username password }
    remarks { row cause { reason params path message } }
  }
`);

type Made = ImportedSubscribersFragment["madePasswords"];

/** More than this many are only in the file. */
const passwordsShown = 50;

function Passwords({ made }: { made: Made }): ReactNode {
  function save(): void {
    saveCSV("pppoe-passwords", made);
  }
  return (
    <Section title={`${counted(made.length, "password was", "passwords were")} made`} about="These rows had none. Each subscriber’s router needs theirs, so save them before you leave this page." boxed>
      <Stack align="flex-start">
        <Button size="xs" onClick={save}>Save them all as a file</Button>
      </Stack>
      <Rows
        of={made.slice(0, passwordsShown)}
        columns={[["Row", ({ row }) => row], ["Name", ({ name }) => name], ["User name", ({ username }) => username], ["Password", ({ password }) => <code>{password}</code>]]}
      />
    </Section>
  );
}

export function ImportedSubscribers({ report: { stored, madePasswords, remarks } }: { report: ImportedSubscribersFragment }): ReactNode {
  return (
    <>
      {madePasswords.length > 0 && stored && <Passwords made={madePasswords} />}
      {madePasswords.length > 0 && !stored && (
        <Callout tone="warn">
          {counted(madePasswords.length, "row has", "rows have")} no PPPoE password. The import will make one for each, and show it.
          If their routers have passwords already, choose the column that holds those.
        </Callout>
      )}
      {remarks.length > 0 && (
        <Section title="Plans and paid days that are left as they are" about="The rest of these rows is taken." boxed>
          <Rows of={remarks} columns={[["Row", ({ row }) => row], ["Why", ({ cause }) => worded(cause)]]} />
        </Section>
      )}
    </>
  );
}
