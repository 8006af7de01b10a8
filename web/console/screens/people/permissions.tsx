import { Checkbox, Input, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";

import { graphql, type ResultOf } from "../../api/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { Columns } from "../../ui/figures.tsx";
import { useField } from "../../ui/form/state.ts";
import { Query } from "../../ui/Query.tsx";
import { words } from "../../ui/words.ts";

export const Permissions = graphql(`query Permissions { permissions { name category description builtIn placed wholeTenant atPointOfSale } }`);

export type Permission = ResultOf<typeof Permissions>["permissions"][number];

/** Those of another trade would only be in the way. */
export const relevant = (all: Permission[]): Permission[] => all.filter(({ category }) => isKind("ISP") || !["subscribers", "network"].includes(category));

export const permissionInWords = (name: string): string => `${words(name.slice(0, name.lastIndexOf(".")))}: ${name.slice(name.lastIndexOf(".") + 1)}`;

interface ListProps {
  path: string;
  label: string;
  /** It withholds permissions, so it also offers those that the viewer lacks. */
  takesAway?: boolean;
  /** It offers only those that can be limited to a place. */
  onlyPlaced?: boolean;
}

/** A field that is a list of permissions. One can give only what one holds, and take away anything. */
export function PermissionList({ path, label, takesAway, onlyPlaced }: ListProps): ReactNode {
  const { value = [], set, error } = useField<string[]>(path);
  const offered = (all: Permission[]): Permission[] => relevant(all).filter(({ placed }) => placed || !onlyPlaced);
  return (
    <Query of={Permissions} with={{}}>
      {({ permissions }) => (
        <Checkbox.Group label={label} value={value} onChange={set}>
          <Input.Error>{error}</Input.Error>
          <Stack mt={6}>
            <Columns least={130} fill>
              {[...new Set(offered(permissions).map(({ category }) => category))].map((category) => (
                <Stack key={category} gap={4}>
                  <Text size="xs" fw={600} c="dimmed">{words(category)}</Text>
                  {offered(permissions).filter((one) => one.category === category).map(({ name, description }) => (
                    <Checkbox key={name} size="xs" value={name} label={<span title={description}>{words(name.slice(category.length + 1))}</span>} aria-label={permissionInWords(name)} disabled={!takesAway && !can(name) && !value.includes(name)} />
                  ))}
                </Stack>
              ))}
            </Columns>
          </Stack>
        </Checkbox.Group>
      )}
    </Query>
  );
}
