import type { MemberDetailFragment, ScopeInput, UpdateMemberPermissionsInput } from "../../api/generated/graphql.ts";
import { action } from "../../ui/action.tsx";
import type { Action } from "../../ui/Actions.tsx";
import type { Confirmation } from "../../ui/form/step.ts";
import { type Draft, only } from "../../ui/form/values.ts";
import { type Permission, permissionInWords, PermissionList } from "./permissions.tsx";
import { limitsPlaces, placeFields, pointOfSaleField, scopeOrNone, usualScope } from "./scopes.ts";

function isWithheldBy(scope: Draft<ScopeInput>, { wholeTenant, placed, atPointOfSale }: Permission): boolean {
  return scope.pointOfSaleID ? (wholeTenant || placed) && !atPointOfSale : wholeTenant;
}

/** Warns where extra permissions would reach further than the person's designations, or give nothing. */
function warningFor(values: Draft<UpdateMemberPermissionsInput>, isLimited: boolean, all: Permission[]): Confirmation<"updateMemberPermissions"> | false {
  const { extras, extrasScope } = values;
  if (!extras?.length) {
    return false;
  }
  if (!extrasScope || !limitsPlaces(extrasScope)) {
    return isLimited && { says: "Their designations are limited to some places. These extra permissions would cover the whole organisation.", agree: "Give them everywhere" };
  }
  const withheld = all.filter((one) => extras.includes(one.name) && isWithheldBy(extrasScope, one)).map(({ name }) => permissionInWords(name));
  return withheld.length > 0 && { says: `These work only for the whole organisation, so they give nothing in these places: ${withheld.join(", ")}.`, agree: "Save them anyway" };
}

export function giveExtras(member: MemberDetailFragment, all: Permission[]): Action {
  const theirPlaces = usualScope(member.appointments.nodes.map(({ scope }) => scope));
  const isFirstTime = member.extras.length === 0 && !member.extrasScope;
  return action("Give extra permissions", "updateMemberPermissions", {
    on: member,
    rare: true,
    wide: true,
    input: { memberID: member.id },
    current: only(member, "extras", "extrasScope"),
    follows: isFirstTime ? { extrasScope: ({ extras }) => (extras?.length ? theirPlaces : undefined) } : {},
    fields: (f, { extrasScope }) => [
      <PermissionList key="list" path={f.path("extras")} label="Beside their designations" />,
      pointOfSaleField(f.within("extrasScope")),
      placeFields(f.within("extrasScope"), extrasScope),
    ],
    prepare: ({ extrasScope }) => ({ extrasScope: scopeOrNone(extrasScope) }),
    confirm: (values) => warningFor(values, theirPlaces !== undefined, all),
    submit: "Save",
    done: "It takes effect at once.",
  });
}

export const restrict = (member: MemberDetailFragment): Action => action("Restrict permissions", "updateMemberPermissions", {
  on: member,
  rare: true,
  wide: true,
  input: { memberID: member.id },
  current: only(member, "restrictions"),
  fields: (f) => [<PermissionList key="list" takesAway path={f.path("restrictions")} label="Never, whatever gives it" />],
  submit: "Save",
  done: "It takes effect at once.",
});
