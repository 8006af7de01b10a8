import { ActionIcon, Button, Group, Menu } from "@mantine/core";
import { IconDots } from "@tabler/icons-react";
import { type ReactNode, useRef, useState } from "react";

import { type Actionable, isAvailable, type MutationName } from "../api/mutate.ts";
import { can, type Needs } from "../api/viewer.ts";
import { go } from "./address.ts";
import { tellOfFailure } from "./toast.ts";

/** Something that a button does. */
export interface Action {
  label: string;
  needs?: Needs;
  /** The record that it acts on. It then shows only while the server lists `mutation` among that record's available actions. */
  on?: Actionable;
  /** The mutation that it runs or leads to. */
  mutation?: MutationName;
  /** It goes in the menu, however few there are. */
  rare?: boolean;
  danger?: boolean;
  start: () => unknown;
}

export type ActionList = (Action | false | null | undefined | "")[];

export const open = (label: string, href: string, needs?: Needs): Action => ({ label, needs, start: () => { go(href); } });

export function isOffered({ needs, on, mutation }: Action): boolean {
  if (on && !(mutation && isAvailable(on, mutation))) {
    return false;
  }
  return can(needs);
}

/** The actions that the viewer may take: the first as buttons, and the rest in a menu. */
export function Actions({ of, primary, shown = 2, small }: { of: ActionList; primary?: boolean; shown?: number; small?: boolean }): ReactNode {
  const [running, setRunning] = useState<string>();
  const isRunning = useRef(false); // A second click can come before the first is drawn.
  const allowed = of.filter((one): one is Action => typeof one === "object" && one !== null && isOffered(one));
  const buttons = allowed.filter(({ rare }) => !rare).slice(0, shown);
  const rest = allowed.filter((one) => !buttons.includes(one));

  function run(action: Action): void {
    const started = isRunning.current ? undefined : action.start();
    if (started instanceof Promise) {
      isRunning.current = true;
      setRunning(action.label);
      void started.catch(tellOfFailure).finally(() => {
        isRunning.current = false;
        setRunning(undefined);
      });
    }
  }

  return allowed.length > 0 && (
    <Group gap={6} wrap={small ? "nowrap" : "wrap"} justify={small ? "flex-end" : undefined}>
      {buttons.map((action, i) => (
        <Button key={action.label} size={small ? "compact-sm" : "xs"} variant={primary && i === 0 && !action.danger ? "filled" : "default"} loading={running === action.label} onClick={() => { run(action); }}>
          {action.label}
        </Button>
      ))}
      {rest.length > 0 && (
        <Menu position="bottom-end" shadow="md" withInitialFocusPlaceholder={false}>
          <Menu.Target>
            <ActionIcon variant="default" size={small ? 26 : 30} aria-label="More actions" loading={rest.some(({ label }) => label === running)}><IconDots size={16} /></ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            {rest.map((action) => <Menu.Item key={action.label} c={action.danger ? "var(--bad)" : undefined} onClick={() => { run(action); }}>{action.label}</Menu.Item>)}
          </Menu.Dropdown>
        </Menu>
      )}
    </Group>
  );
}
