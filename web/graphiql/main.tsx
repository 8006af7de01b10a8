import "graphiql/setup-workers/vite";
import "./page.css";

import { createRoot } from "react-dom/client";

import { Account } from "../api/account.ts";
import { Page } from "./Page.tsx";

const root = document.getElementById("root");
if (!root) {
  throw new Error("index.html has no #root");
}
createRoot(root).render(<Page account={new Account(sessionStorage)} />);
