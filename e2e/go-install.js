import { test } from "node:test";
import { newPlace, tryInstalled } from "./support/installed.js";
import { openTerminal } from "./support/terminal.js";

const name = "github.com/teleops/teleops";

test("go install of the last commit yields the whole product", { timeout: 1_800_000 }, async (t) => {
  const place = await newPlace(t);
  const terminal = openTerminal(t, {
    GOBIN: place,
    GOPRIVATE: name,
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.file://${place}/teleops.git.insteadOf`,
    GIT_CONFIG_VALUE_0: `https://${name}`,
  });
  await terminal.run(`git clone --quiet --bare . ${place}/teleops.git; commit=$(git rev-parse HEAD); cd ${place}; go install -tags nodynamic ${name}@$commit`);
  await tryInstalled(t, `${place}/teleops`);
});
