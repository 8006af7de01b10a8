import type { CodegenConfig } from "@graphql-codegen/cli";

import * as catalog from "./build/catalog.ts";

const scalars = { Cursor: "string", Date: "string", Decimal: "string", Int64: "number", Time: "string", Upload: "File" };

export default {
  schema: "../graph/schema.graphql",
  generates: {
    "console/api/generated/": {
      documents: ["console/**/*.{ts,tsx}", "!console/api/generated/**"],
      preset: "client",
      presetConfig: { fragmentMasking: false },
      config: { documentMode: "string", enumsAsTypes: true, useTypeImports: true, strictScalars: true, skipTypename: true, scalars },
    },
    "console/api/generated/catalog.ts": { plugins: ["catalog"] },
  },
  pluginLoader: (name) => (name.endsWith("catalog") ? catalog : import(name)),
} satisfies CodegenConfig;
