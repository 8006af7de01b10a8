import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { useData } from "../../api/data.ts";
import { graphql } from "../../api/graphql.ts";
import { isSignedIn } from "../../api/signIn.ts";
import { Actions } from "../../ui/Actions.tsx";
import { action } from "../../ui/action.tsx";
import { go } from "../../ui/address.ts";
import { Facts } from "../../ui/figures.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { dayOf } from "../../ui/format.ts";
import { Query } from "../../ui/Query.tsx";
import { words } from "../../ui/words.ts";
import { termsInWords } from "../vendors/terms.ts";
import { Door, mailedToken } from "./Door.tsx";
import { SignInForm } from "./SignIn.tsx";

const Offer = graphql(`
  query VendorOffer($token: String!) { vendorInvitation(token: $token) { clientName kind rate { ...Money } sharePercent per termsVersion rights expiresAt } }
`);
const Acceptor = graphql(`query Acceptor { viewer { tenant { name } } }`);

function Accept({ token, termsVersion }: { token: string; termsVersion: string }): ReactNode {
  const name = useData(Acceptor, isSignedIn() && {}).data?.viewer.tenant?.name;
  if (!isSignedIn()) {
    return <><Text>Sign in to accept. If your firm is new here, register it first, and then follow the link in the mail again.</Text><SignInForm /></>;
  }
  return <Form run="acceptVendorInvitation" input={{ token, termsVersion }} submit={`Accept for ${name ?? "your firm"}`} block then={({ id }) => { go(`/vendors/${id}`); }} />;
}

export default function Hire(): ReactNode {
  const [declined, setDeclined] = useState(false);
  const token = mailedToken();
  if (declined) {
    return <Door title="You have declined"><Text>They have been told.</Text></Door>;
  }
  return (
    <Door title="An invitation to work">
      <Query of={Offer} with={{ token }}>
        {({ vendorInvitation: offer }) => (
          <>
            <Facts of={{ From: offer.clientName, As: words(offer.kind), Terms: termsInWords(offer), "You may": offer.rights.map(words).join(", "), "Open until": dayOf(offer.expiresAt) }} />
            <Accept token={token} termsVersion={offer.termsVersion} />
            <Actions of={[action("Decline", "declineVendorInvitation", { input: { token }, then: setDeclined })]} />
          </>
        )}
      </Query>
    </Door>
  );
}
