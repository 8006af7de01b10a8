import "graphiql/setup-workers/vite";
import "./page.css";

import { createRoot } from "react-dom/client";

import { Account } from "../api/account.ts";
import type { Caller } from "./caller.ts";
import { Page } from "./Page.tsx";

const root = document.getElementById("root");
if (!root) {
  throw new Error("index.html has no #root");
}

/** If the console's sign-in cannot be had, as when its tenant is suspended, the page still opens with its own form. */
async function borrowSignIn(): Promise<Caller | undefined> {
  try {
    const { consoleCaller } = await import("./consoleCaller.ts");
    return await consoleCaller();
  } catch {
    return undefined;
  }
}

const account = new Account(sessionStorage);
const borrowing = account.state().viewer ? Promise.resolve(undefined) : borrowSignIn();
void borrowing.then((fromConsole) => {
  createRoot(root).render(<Page account={account} fromConsole={fromConsole} />);
});
