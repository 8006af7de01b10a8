import { setTimeout as sleep } from "node:timers/promises";

import { password } from "./server.js";

/** Tries a check until it passes, and returns what it returns. */
export async function eventually(check) {
  const deadline = Date.now() + 20_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
    await sleep(50);
  }
}

/** GraphiQL in one browser tab. */
export class GraphiQL {
  static async open(window) {
    const page = await window.newPage();
    await page.goto("/graphiql");
    return new GraphiQL(page);
  }

  constructor(page) {
    this.page = page;
    this.account = page.getByRole("region", { name: "Account" });
    this.tabs = page.locator(".graphiql-tab-button");
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async submitSignIn(mailbox, givenPassword) {
    await this.account.getByLabel("Mail address").fill(`${mailbox}@demo.example`);
    await this.account.getByLabel("Password").fill(givenPassword);
    await this.button("Sign in").click();
  }

  async signIn(mailbox) {
    await this.submitSignIn(mailbox, password);
    await this.account.getByText(`Signed in as ${mailbox}@demo.example`).waitFor();
  }

  async openTab(name) {
    await this.tabs.getByText(name, { exact: true }).click();
  }

  /** Reads an editor's model, since Monaco draws only the lines that are in view. */
  text(editor) {
    return this.page.evaluate(
      (name) => globalThis.__MONACO.editor.getModels().find(({ uri }) => uri.path.includes(name)).getValue(),
      editor,
    );
  }

  /** Returns the problems that an editor has underlined. */
  async marks(editor) {
    const marks = await this.page.evaluate(
      (name) => globalThis.__MONACO.editor.getModelMarkers({}).filter(({ resource }) => resource.path.includes(name)).map(({ message }) => message),
      editor,
    );
    return marks.join("\n");
  }

  variables() {
    return eventually(async () => JSON.parse(await this.text("variables")));
  }

  result() {
    return eventually(async () => JSON.parse(await this.text("response")));
  }

  /** Replaces the text of the editor in a region, as pasting would. */
  async replaceText(region, text) {
    await this.page.getByRole("region", { name: region }).locator(".monaco-editor").filter({ visible: true }).first().click();
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.press("Delete");
    await this.page.evaluate((pasted) => {
      globalThis.__MONACO.editor.getEditors().find((editor) => editor.hasTextFocus()).trigger("keyboard", "paste", { text: pasted });
    }, text);
  }

  /** Runs the open tab, and returns its first result. */
  async run() {
    await eventually(() => this.text("response"));
    await this.button("Run operation").click();
    return this.result();
  }

  async runTab(name) {
    await this.openTab(name);
    if (["WatchProgress", "VerifyEquipment"].includes(name)) {
      await this.variables();
    }
    return this.run();
  }
}
