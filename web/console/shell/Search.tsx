import { Combobox, Group, Text, TextInput, useCombobox } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactNode, useEffect, useRef, useState } from "react";

import { showsFailure, useData } from "../api/data.ts";
import type { EverythingQuery } from "../api/generated/graphql.ts";
import { graphql } from "../api/graphql.ts";
import { can, isKind, isOwn } from "../api/viewer.ts";
import { go } from "../ui/address.ts";
import { closeDialog } from "../ui/dialog.tsx";
import { menu } from "./menu.ts";

const Everything = graphql(`
  query Everything($text: String!, $tasks: Boolean!, $sites: Boolean!, $projects: Boolean!, $vendors: Boolean!, $people: Boolean!, $billing: Boolean!, $subscribers: Boolean!, $tenants: Boolean!) {
    tasks(first: 5, where: { titleContains: $text }) @include(if: $tasks) { nodes { id title } }
    verifications(first: 5, where: { or: [{ serialNumberContains: $text }, { plannedSerialNumberContains: $text }] }) @include(if: $tasks) {
      nodes { id equipment serialNumber plannedSerialNumber task { id } }
    }
    sites(first: 5, where: { or: [{ codeContains: $text }, { nameContains: $text }] }) @include(if: $sites) { nodes { id code name } }
    projects(first: 5, where: { nameContains: $text }) @include(if: $projects) { nodes { id name } }
    relationships(first: 5, where: { or: [{ hasVendorWith: { nameContains: $text } }, { hasClientWith: { nameContains: $text } }] }) @include(if: $vendors) {
      nodes { id client { name } vendor { name } }
    }
    members(first: 5, where: { or: [{ emailContains: $text }, { hasUserWith: { nameContains: $text } }] }) @include(if: $people) { nodes { id email } }
    invoices(first: 5, where: { numberContains: $text }) @include(if: $billing) { nodes { id number seller { id } sellerDetails { name } payerDetails { name } } }
    billingAccounts(first: 5, where: { forSubscriber: false, or: [{ codeContains: $text }, { hasCustomerWith: { nameContains: $text } }] }) @include(if: $billing) { nodes { id details { name } } }
    subscribers(first: 5, where: { or: [{ nameContains: $text }, { phoneContains: $text }, { emailContains: $text }, { usernameContains: $text }] }) @include(if: $subscribers) {
      nodes { id name phone }
    }
    tenants(first: 5, where: { nameContains: $text }) @include(if: $tenants) { nodes { id name } }
  }
`);

type Hit = [kind: string, label: string, href: string];

function hitsOf(found: EverythingQuery): Hit[] {
  return [
    found.subscribers?.nodes.map(({ id, name, phone }): Hit => ["Subscriber", `${name} · ${phone}`, `/subscribers/${id}`]),
    found.tenants?.nodes.map(({ id, name }): Hit => ["Tenant", name, `/tenants/${id}`]),
    found.sites?.nodes.map(({ id, code, name }): Hit => ["Site", `${code} · ${name}`, `/sites/${id}`]),
    found.tasks?.nodes.map(({ id, title }): Hit => ["Task", title, `/tasks/${id}`]),
    found.projects?.nodes.map(({ id, name }): Hit => ["Project", name, `/projects/${id}`]),
    found.invoices?.nodes.map((one): Hit => ["Invoice", `${one.number ?? ""} · ${(isOwn(one.seller) ? one.payerDetails : one.sellerDetails).name}`, `/invoices/${one.id}`]),
    found.billingAccounts?.nodes.map(({ id, details }): Hit => ["Account", details.name, `/accounts/${id}`]),
    found.relationships?.nodes.map(({ id, client, vendor }): Hit => ["Relationship", `${client?.name ?? ""} → ${vendor?.name ?? ""}`, `/vendors/${id}`]),
    found.members?.nodes.map(({ id, email }): Hit => ["Person", email, `/people/${id}`]),
    found.verifications?.nodes.map((one): Hit => ["Serial number", `${one.serialNumber ?? one.plannedSerialNumber ?? ""} · ${one.equipment}`, `/tasks/${one.task?.id ?? ""}`]),
  ].flatMap((hits) => hits ?? []);
}

export default function Search(): ReactNode {
  const [typed, setTyped] = useState("");
  const [text] = useDebouncedValue(typed.trim(), 200);
  const input = useRef<HTMLInputElement>(null);
  const combobox = useCombobox({ opened: true });
  const subscribers = isKind("ISP") && can("subscribers.read");
  const { data, busy, failure } = useData(Everything, text.length > 1 && {
    text, subscribers, tasks: can("tasks.read"), sites: can("sites.read"), projects: can("projects.read"), vendors: can("relationships.read"),
    people: can("people.read"), billing: can("billing.read") || subscribers, tenants: can("platform.read"),
  }, showsFailure);
  const screens = menu().flatMap(({ entries }) => entries).filter(([label]) => label.toLowerCase().includes(typed.trim().toLowerCase()));
  const hits = [...screens.slice(0, 6).map(([label, href]): Hit => ["Screen", label, href]), ...(data ? hitsOf(data) : [])];
  const { selectFirstOption } = combobox;
  useEffect(() => void selectFirstOption(), [selectFirstOption, typed, data]);
  useEffect(() => {
    const timer = setTimeout(() => input.current?.focus(), 30); // After the dialog has taken the focus for itself.
    return () => { clearTimeout(timer); };
  }, []);
  function choose(at: string): void {
    closeDialog();
    go(hits[Number(at)]?.[2] ?? "/");
  }
  return (
    <Combobox store={combobox} onOptionSubmit={choose}>
      <Combobox.EventsTarget withExpandedAttribute={hits.length > 0}>
        <TextInput ref={input} data-autofocus data-mantine-stop-propagation={undefined} aria-label="Search everything" placeholder="A name, code, number or screen" maxLength={200} value={typed} onChange={({ currentTarget }) => { setTyped(currentTarget.value); }} />
      </Combobox.EventsTarget>
      <Combobox.Options mt="xs" aria-label="Results" hidden={hits.length === 0}>
        {hits.map(([kind, label], i) => (
          <Combobox.Option key={i} value={String(i)}>
            <Group justify="space-between" wrap="nowrap"><Text truncate>{label}</Text><Text size="xs" flex="none">{kind}</Text></Group>
          </Combobox.Option>
        ))}
      </Combobox.Options>
      {hits.length === 0 && <Text role="status" c="dimmed" p="sm">{failure?.message ?? (busy || text !== typed.trim() ? "Looking…" : "Nothing found.")}</Text>}
    </Combobox>
  );
}
