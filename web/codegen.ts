import type { CodegenConfig } from "@graphql-codegen/cli";

import * as catalog from "./build/catalog.ts";

const scalars = { Cursor: "string", Date: "string", Decimal: "string", Int64: "number", JSON: "Record<string, unknown>", Time: "string", Upload: "File" };
const config = { enumsAsTypes: true, useTypeImports: true, strictScalars: true, skipTypename: true, scalars };

export default {
  schema: "../graph/schema.graphql",
  generates: {
    "console/api/generated/": {
      documents: ["console/**/*.{ts,tsx}", "!console/api/generated/**"],
      preset: "client",
      presetConfig: { fragmentMasking: false },
      config: { ...config, documentMode: "string" },
    },
    "field/api/generated/": {
      documents: ["field/api/operations.graphql"],
      preset: "client",
      presetConfig: { fragmentMasking: false, persistedDocuments: { hashAlgorithm: "sha256", mode: "replaceDocumentWithHash" } },
      config: { ...config, scalars: { ...scalars, Upload: "null" } },
    },
    "console/api/generated/catalog.ts": { plugins: ["catalog"] },
  },
  pluginLoader: (name) => (name.endsWith("catalog") ? catalog : import(name)),
} satisfies CodegenConfig;
