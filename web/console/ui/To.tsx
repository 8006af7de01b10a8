import { Link } from "@tanstack/react-router";
import type { ComponentProps, ReactNode } from "react";

/** A link to a screen, by an address that may have a query. */
export function To({ href, className = "text-link", ...rest }: { href: string } & Omit<ComponentProps<"a">, "href" | "ref">): ReactNode {
  const [to = "", query] = href.split("?");
  return <Link to={to} search={Object.fromEntries(new URLSearchParams(query))} activeOptions={{ exact: true }} className={className} {...rest} />;
}

/** A link to a record's screen, or nothing where the record is hidden. */
export function ToRecord({ under, of }: { under: string; of?: { id: string; name: string } | null }): ReactNode {
  return of && <To href={`/${under}/${of.id}`}>{of.name}</To>;
}
