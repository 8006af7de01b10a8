import "./field.css";

import { StrictMode } from "react";
import { createRoot } from "react-dom/client";

import { App } from "./App.tsx";
import { watchStorage } from "./store/storage.ts";
import { keepInSync } from "./sync/schedule.ts";
import { Page } from "./ui/Page.tsx";
import { install } from "./ui/Update.tsx";

const root = createRoot(document.getElementById("root") ?? document.body);

if (isSecureContext) {
  root.render(<StrictMode><App /></StrictMode>);
  keepInSync();
  install();
  watchStorage();
} else {
  root.render(
    <Page title="This address is not secure">
      <p>A browser gives its location, and works offline, only at an address that starts with https. Ask your administrator for that address.</p>
    </Page>,
  );
}
