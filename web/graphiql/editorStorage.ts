import type { Storage } from "@graphiql/toolkit";

// GraphiQL saves these apart from its tabs and a moment earlier, and opens an extra tab if it finds that they differ.
const copiesOfActiveTab = ["graphiql:query", "graphiql:variables"];

// GraphiQL has no prop for these. Its own split leaves the variables three lines, and the tabs two rows.
const initialPaneRatios: Partial<Record<string, string>> = { "graphiql:editorFlex": "1.6", "graphiql:secondaryEditorFlex": "1.1" };

const ownKeys = () => Object.keys(sessionStorage).filter((key) => key.startsWith("graphiql:"));

/** Keeps GraphiQL's state for one browser tab, like the sign-in whose ids are in its variables. */
export const editorStorage: Storage = {
  getItem: (key) => sessionStorage.getItem(key) ?? initialPaneRatios[key] ?? null,
  setItem(key, value) {
    if (!copiesOfActiveTab.includes(key)) {
      sessionStorage.setItem(key, value);
    }
  },
  removeItem(key) {
    sessionStorage.removeItem(key);
  },
  clear() {
    for (const key of ownKeys()) {
      sessionStorage.removeItem(key);
    }
  },
  get length() {
    return ownKeys().length;
  },
};
