import type { ReactNode } from "react";

import { type Tone, toneOf, words } from "./words.ts";

/** A state from the API, in its words and colour unless others are given. */
export function Status({ of = "", tone = toneOf(of), children = words(of) }: { of?: string; tone?: Tone; children?: ReactNode }): ReactNode {
  return <span className="status" data-tone={tone}>{children}</span>;
}

export function Callout({ tone = "info", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <div className="callout" data-tone={tone} role={tone === "bad" ? "alert" : "status"}>{children}</div>;
}
