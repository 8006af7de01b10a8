import { Button, Stack, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { useData } from "../../api/data.ts";
import type { AppointmentInput } from "../../api/generated/graphql.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import type { Draft } from "../../ui/form/values.ts";
import { currencies } from "../party.ts";
import { designations } from "../sources.ts";
import { PermissionList, Permissions, relevant } from "./permissions.tsx";
import { placeFields, pointOfSaleField, scopeOrNone } from "./scopes.ts";

type Appointment = Draft<AppointmentInput>;

const asDesignation = { ...optional, placeholder: "The designation's" };

/** Where one person's appointment differs from its designation. Few do, so these are folded away until then. */
function Exceptions({ f, of }: { f: Fields<AppointmentInput>; of: Appointment }): ReactNode {
  const hasAny = [of.added?.length, of.removed?.length, of.scope?.categories?.length, of.spendingLimit?.amount].some(Boolean) || of.approvalLevel != null;
  const [isOpen, setOpen] = useState(hasAny);
  const permissions = useData(Permissions, isOpen && {}).data?.permissions ?? [];
  if (!isOpen) {
    return <Text component="div"><Button variant="default" size="compact-sm" onClick={() => { setOpen(true); }}>Make exceptions</Button></Text>;
  }
  return (
    <Stack gap="xs">
      {f.row(
        f.number("approvalLevel", "Approval level", asDesignation),
        f.decimal("spendingLimit.amount", "Spending limit", asDesignation),
        of.spendingLimit?.amount && f.choice("spendingLimit.currency", "Currency", currencies),
      )}
      {f.choices("scope.categories", "Only permissions of these kinds", [...new Set(relevant(permissions).map(({ category }) => category))], { hint: "With none ticked, all kinds." })}
      <PermissionList path={f.path("added")} label="Beside the designation's permissions" />
      <PermissionList takesAway path={f.path("removed")} label="Without these of the designation's" />
    </Stack>
  );
}

export const appointmentFields = (form: Fields<{ appointments: AppointmentInput[] }>): ReactNode[] => [
  form.list("appointments", "designation", {}, (f, appointment) => [
    f.row(f.pick("designationID", "Designation", designations()), pointOfSaleField(f.within("scope"))),
    placeFields(f.within("scope"), appointment.scope),
    f.row(f.moment("startsAt", "From", optional), f.moment("endsAt", "Until", optional)),
    <Exceptions key="exceptions" f={f} of={appointment} />,
  ]),
];

/** Leaves out a scope or a limit that has been emptied. */
export function tidyAppointments({ appointments }: Draft<{ appointments: AppointmentInput[] }>): { appointments: Appointment[] } {
  return {
    appointments: (appointments ?? []).map((one) => ({ ...one, scope: scopeOrNone(one.scope), spendingLimit: one.spendingLimit?.amount ? one.spendingLimit : undefined })),
  };
}
