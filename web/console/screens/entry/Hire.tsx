import { NativeSelect, Text } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";

import { showsFailure, useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { actForHere, isSignedIn } from "../../api/signIn.ts";
import { setViewer, Who } from "../../api/viewer.ts";
import { OtherTenants, otherTenantsIn } from "../../shell/switchers.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { Facts } from "../../ui/figures.tsx";
import { dayOf } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { To } from "../../ui/To.tsx";
import { words } from "../../ui/words.ts";
import { withInvoicingDetails } from "../settings/setup.tsx";
import { rights } from "../vendors/invite.ts";
import { termsInWords } from "../vendors/terms.ts";
import { Door, mailedToken } from "./Door.tsx";
import { SignInForm } from "./SignIn.tsx";

const Offer = graphql(`
  query VendorOffer($token: String!) {
    vendorInvitation(token: $token) { clientName kind rate { ...Money } sharePercent per termsVersion rights approvesSubcontracts expiresAt }
  }
`);

function Accept({ token, termsVersion }: { token: string; termsVersion: string }): ReactNode {
  const person = useData(Who, isSignedIn() && {}).data?.viewer;
  // This screen is outside the shell, which would otherwise tell the forms who the viewer is.
  useEffect(() => {
    if (person) {
      setViewer(person);
    }
  }, [person]);
  const register = `/register#${token}`;
  if (!isSignedIn()) {
    return <><Text>Sign in to accept. If your firm is new here, register it, and the offer will be waiting when you first sign in.</Text><SignInForm register={register} /></>;
  }
  if (!person?.tenant) {
    return null;
  }
  const { tenant, tenants, permissions } = person;
  const others = tenants.filter(({ id, status }) => id !== tenant.id && status === "ACTIVE");
  const mayAccept = ["relationships.manage", "terms.manage"].every((permission) => permissions.includes(permission));
  const accept = action(`Accept for ${tenant.name}`, "acceptVendorInvitation", { input: { token, termsVersion }, then: ({ id }) => { go(`/vendors/${id}`); } });
  return (
    <>
      {others.length > 0 && (
        <NativeSelect
          label="Which of your organisations takes the work"
          value={tenant.id}
          data={[tenant, ...others].map(({ id, name }) => ({ value: id, label: name }))}
          onChange={({ currentTarget }) => { actForHere(currentTarget.value); }}
        />
      )}
      {mayAccept && <Actions primary of={[withInvoicingDetails(accept)]} />}
      {!mayAccept && (person.needsTOTP
        ? <Text>First <To href="/">turn on two-step sign-in</To>, which {tenant.name} requires.</Text>
        : <Text>You may not accept offers for {tenant.name}. Pass the mail on to someone who may.</Text>)}
      <Text size="sm"><To href={register}>Register another firm for this work</To></Text>
    </>
  );
}

export default function Hire(): ReactNode {
  const [declined, setDeclined] = useState(false);
  const token = mailedToken();
  const answer = useData(Offer, !declined && { token }, showsFailure);
  if (declined) {
    return <Door title="You have declined"><Text>They have been told.</Text></Door>;
  }
  return (
    <Door title="An invitation to work">
      <Loaded of={answer}>
        {({ vendorInvitation: offer }) => (
          <>
            <Facts
              of={{
                From: offer.clientName,
                As: words(offer.kind),
                Terms: termsInWords(offer),
                "You may": offer.rights.map((right) => rights[right]).join(", "),
                "Your own hiring": offer.approvesSubcontracts && "Needs their approval",
                "Open until": dayOf(offer.expiresAt),
              }}
            />
            <Accept token={token} termsVersion={offer.termsVersion} />
            <Actions of={[action("Decline", "declineVendorInvitation", { input: { token }, danger: true, says: `The offer ends, and ${offer.clientName} is told.`, then: setDeclined })]} />
          </>
        )}
      </Loaded>
      <OtherTenants of={otherTenantsIn(answer.failure)} choose={actForHere} />
    </Door>
  );
}
