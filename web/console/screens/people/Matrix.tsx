import "./matrix.css";

import { Checkbox, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import type { DesignationFragment } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { isAvailable, mutate } from "../../api/mutate.ts";
import { can } from "../../api/viewer.ts";
import { Query } from "../../ui/Query.tsx";
import { tellOfFailure } from "../../ui/toast.ts";
import { permissionInWords, Permissions, relevant } from "./permissions.tsx";

const Saved = graphql(`fragment SavedPermissions on Designation { updatedAt permissions }`);

/** Each designation against each permission. A click saves at once. */
export function Matrix({ designations }: { designations: DesignationFragment[] }): ReactNode {
  // What was saved here counts until the list has caught up, or a quick second click would undo the first.
  const [saved, setSaved] = useState<Record<string, { updatedAt: string; permissions: string[] } | undefined>>({});
  const [saving, setSaving] = useState(false);
  function heldBy({ id, updatedAt, permissions }: DesignationFragment): string[] {
    const own = saved[id];
    return own && Date.parse(own.updatedAt) > Date.parse(updatedAt) ? own.permissions : permissions;
  }
  function toggle(designation: DesignationFragment, name: string): void {
    const held = heldBy(designation);
    setSaving(true);
    mutate("updateDesignation", { permissions: held.includes(name) ? held.filter((one) => one !== name) : [...held, name] }, "", { id: designation.id, select: Saved })
      .then((now) => { setSaved({ ...saved, [designation.id]: now }); }, tellOfFailure)
      .finally(() => { setSaving(false); });
  }
  return (
    <Query of={Permissions} with={{}}>
      {({ permissions }) => (
        <div className="matrix" role="region" aria-label="Permission matrix" aria-busy={saving} tabIndex={0}>
          <table>
            <thead>
              <tr><th scope="col">Permission</th>{designations.map(({ id, name }) => <th key={id} scope="col">{name}</th>)}</tr>
            </thead>
            <tbody>
              {relevant(permissions).map(({ name, description }) => (
                <tr key={name}>
                  <th scope="row">{permissionInWords(name)}<Text size="xs" c="dimmed" visibleFrom="sm">{description}</Text></th>
                  {designations.map((designation) => (
                    <td key={designation.id}>
                      <Checkbox
                        size="xs"
                        aria-label={`${designation.name}, ${permissionInWords(name)}`}
                        checked={designation.superAdmin || heldBy(designation).includes(name)}
                        disabled={!isAvailable(designation, "updateDesignation") || !(can(name) || heldBy(designation).includes(name))}
                        onChange={() => { if (!saving) { toggle(designation, name); } }}
                      />
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Query>
  );
}
