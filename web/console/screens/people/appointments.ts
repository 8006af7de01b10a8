import type { ReactNode } from "react";

import type { AppointmentInput } from "../../api/generated/graphql.ts";
import { can, isKind } from "../../api/viewer.ts";
import { type Fields, optional } from "../../ui/form/Fields.tsx";
import { designations, pointsOfSale, projects, regions, sites } from "../sources.ts";

const all = { ...optional, placeholder: "All" };

export const appointmentFields = (form: Fields<{ appointments: AppointmentInput[] }>): ReactNode[] => [
  form.list("appointments", "designation", {}, (f, { scope }) => [
    f.row(f.pick("designationID", "Designation", designations()), isKind("ISP") && f.pick("scope.pointOfSaleID", "At the point of sale", pointsOfSale({ active: true }), all)),
    !scope?.pointOfSaleID && !isKind("PLATFORM") && can("sites.read") && f.row(
      f.picks("scope.regionIDs", "In the regions", regions(), all),
      f.picks("scope.siteIDs", "Or at the sites", sites(), all),
      can("projects.read") && f.picks("scope.projectIDs", "In the projects", projects(), all),
    ),
    f.row(f.moment("startsAt", "From", optional), f.moment("endsAt", "Until", optional)),
  ]),
];
