import { Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";

import type { TotpInput } from "../../api/generated/graphql.ts";
import { graphql } from "../../api/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import { Copyable, ShownOnce } from "../../ui/figures.tsx";
import type { Fields } from "../../ui/form/Fields.tsx";

const Setup = graphql(`fragment Setup on TOTPSetup { secret url }`);

export const presentPassword = { type: "password", autoComplete: "current-password" } as const;
export const presentCode = { hint: "From your authenticator app, or a recovery code", autoComplete: "one-time-code" };

const bothFactors = (f: Fields<Pick<TotpInput, "password" | "code">>): ReactNode[] => [f.text("password", "Your password", presentPassword), f.text("code", "Code", presentCode)];

const showRecoveryCodes = (codes: string[]): ReactNode => <ShownOnce label="Recovery codes, each good for one sign-in" value={codes.join("\n")} />;

export function turnOn(): Action {
  let password: string | null | undefined;
  return action("Turn on", "beginTOTP", {
    title: "Turn on two-step sign-in",
    select: Setup,
    fields: (f) => [f.text("password", "Your password", presentPassword)],
    prepare(values) {
      password = values.password; // The next step needs it too.
      return {};
    },
    submit: "Next",
    then: ({ secret, url }) => void action("Turn on", "enableTOTP", {
      title: "Turn on two-step sign-in",
      input: { password },
      says: (
        <Stack gap="sm">
          Scan this with your authenticator app, or type the key into it. Your other devices will be signed out.
          <img src={`data:image/svg+xml,${encodeURIComponent(renderSVG(url, { border: 3 }))}`} alt="A QR code of the key" width={190} height={190} />
          <Copyable label="Key" value={secret} />
        </Stack>
      ),
      fields: (f) => [f.text("code", "The code that the app shows", { autoComplete: "one-time-code" })],
      show: showRecoveryCodes,
    }).start(),
  });
}

export const turnOff = action("Turn off", "disableTOTP", {
  says: "Your password alone will sign you in. An organisation that requires two-step sign-in will ask you to turn it on again.",
  fields: bothFactors,
  done: "Two-step sign-in is off.",
});

export const replaceRecoveryCodes = action("New recovery codes", "replaceRecoveryCodes", {
  says: "You get ten new codes, and the ones that you have stop working.",
  fields: bothFactors,
  show: showRecoveryCodes,
});
