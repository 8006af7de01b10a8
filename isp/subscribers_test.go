package isp_test

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/fault"
)

func TestRegistrationChecksAndTidiesTheDetails(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	const nationalID = "2345 6789 0123"
	who := p.Register(With(With(Applicant("asha", "PPPOE"), "name", " Áshā K. Rao "), "nationalID", nationalID))
	require.Equal(t, "+919876543210 23 IN 0123 asha.rao.north", who.Has("phone", "address.state", "address.country", "nationalIDEnding", "username"))
	require.Len(t, who.Password, 16)
	require.Equal(t, "asha.rao2.north", p.Register(With(Applicant("namesake", "PPPOE"), "name", "Asha Rao")).Username)
	require.Equal(t, "user3210.north", p.Register(With(Applicant("hindi", "PPPOE"), "name", "आशा")).Username)
	for _, table := range []string{"subscribers", "audit_entries", "customers"} {
		for _, secret := range []string{nationalID, who.Password, hex.EncodeToString([]byte(nationalID)), hex.EncodeToString([]byte(who.Password))} {
			require.Empty(t, p.s.Column("SELECT 1 FROM "+table+" r WHERE strpos(r::text, $1) > 0", secret), table)
		}
	}
	require.Equal(t, nationalID, p.Call("revealNationalID", V{"id": who.SubscriberID}).OK().Str)
	equal(t, p.List("auditEntries(where: {action: READ})", "entityID"), who.SubscriberID)

	p.s.WritesNothing(func() {
		p.Mutate("registerSubscriber", With(Applicant("new", "DYNAMIC"), "email", " ASHA@demo.example")).FailsAt(fault.Conflict, "email")
		p.Mutate("registerSubscriber", V{"name": " ", "phone": "12", "email": "x", "address": V{"line": ""}, "connection": V{"type": "DYNAMIC", "password": "of no use here"}}).
			FailsAt(fault.InvalidInput, "name", "phone", "email", "address.line", "address.state", "connection.password")
	})
	p.s.NewISP("second").Register(With(Applicant("asha", "PPPOE"), "name", "Asha Rao"))
}

func TestGSTFollowsTheInstallationAddress(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	p.Call("updateSubscriber", V{"id": who.SubscriberID, "input": V{"address": V{"line": "2 Test Lane", "state": "Gujarat"}}}).OK()
	who.Act("chargeSubscriber", V{"kind": "EQUIPMENT", "description": "A router", "amount": "1500", "sac": "851762"}).OK()
	equal(t, who.Each("invoices", "taxes.#.name", "total.amount"), "CGST+SGST 942.82", "IGST 1770.00")
	require.Equal(t, "Equipment: A router", who.Show(who.Last("invoices"), "lines.#.description"))
	require.Equal(t, "-1770.00", who.Has("balance.amount"))
}

func TestSuspensionsKeepWhoWhenAndWhyAndTerminationIsFinal(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	who.Act("suspendSubscriber", V{"reason": "OTHER"}).FailsAt(fault.InvalidInput, "note")
	who.Act("suspendSubscriber", V{"reason": "VIOLATION", "note": "Spam"}).OK()
	who.Act("suspendSubscriber", V{"reason": "VIOLATION"}).Fails(fault.Conflict)
	require.Equal(t, "rejected", p.Access(who.Username))
	who.Step("changePlan", With(subscription(who), "planID", p.plans["office"])).Fails(fault.Conflict)
	who.Act("resumeSubscriber", V{"note": "They cleaned up"}).OK()
	who.Act("resumeSubscriber", nil).Fails(fault.Conflict)
	require.Equal(t, "20M/100M", p.Access(who.Username))

	who.Act("terminateSubscriber", V{"reason": "Moved away"}).Fails(fault.Conflict)
	p.s.SetClock("2031-01-02")
	who.Must("cancelSubscription", subscription(who))
	who.Act("terminateSubscriber", V{"reason": "Moved away"}).OK()
	who.Act("suspendSubscriber", V{"reason": "MAINTENANCE"}).Fails(fault.Conflict)
	who.Step("subscribe", V{"planID": p.plans["home"]}).Fails(fault.Conflict)
	require.Equal(t, "rejected", p.Access(who.Username))
	by := " " + sample.Email("net")
	require.Subset(t, p.Rows("subscriberHistory", V{"subscriberID": who.SubscriberID}, "kind", "description", "by"), []string{
		"REGISTERED Registered" + by, "SUBSCRIBED Home 100" + by, "PAID CASH" + by, "SUSPENDED VIOLATION: Spam" + by, "RESUMED VIOLATION: They cleaned up" + by,
		"SUBSCRIPTION_ENDED Home 100: CANCELLED -", "TERMINATED Moved away" + by,
	})
}

func TestDunningSuspendsAndPaymentLiftsOnlyNonPayment(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	late, banned, chased := p.Register(Applicant("late", "PPPOE")), p.Register(Applicant("banned", "PPPOE")), p.Register(Applicant("chased", "PPPOE"))
	states := func() (all []string) {
		for _, who := range []Subscriber{late, banned, chased} {
			all = append(all, who.Has("status", "suspendedFor")+" "+p.Access(who.Username))
		}
		return all
	}
	for _, who := range []Subscriber{late, banned, chased} {
		who.Subscribe(p.plans["home"])
	}
	banned.Act("suspendSubscriber", V{"reason": "VIOLATION"}).OK()
	chased.Act("suspendSubscriber", V{"reason": "NON_PAYMENT"}).OK()
	p.s.RunOn("2031-01-28")
	equal(t, states(), "ACTIVE  20M/100M", "SUSPENDED VIOLATION rejected", "SUSPENDED NON_PAYMENT rejected")
	p.s.RunOn("2031-01-30")
	equal(t, states(), "SUSPENDED NON_PAYMENT rejected", "SUSPENDED NON_PAYMENT+VIOLATION rejected", "SUSPENDED NON_PAYMENT rejected")
	require.Contains(t, p.s.LastMail("late").Body, "The oldest unpaid invoice is "+late.Show(late.Last("invoices"), "number"))
	late.Act("resumeSubscriber", nil).Fails(fault.Conflict)
	for _, who := range []Subscriber{late, banned, chased} {
		who.PayAll()
	}
	equal(t, states(), "ACTIVE  20M/100M", "SUSPENDED VIOLATION rejected", "ACTIVE  20M/100M")
}

func TestSubscriberPaysLeavesAndIsNoStaff(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	users := func() []string {
		return append(p.List("members", "email"), p.OwnAccount().Rows("billingStatus", nil, "usage.#.used")...)
	}
	before, staffs := users(), p.Register(Applicant("asha", "PPPOE"))
	staffs.Subscribe(p.plans["home"])
	own := staffs.SignIn()
	require.Equal(t, before, users())
	p.Call("inviteSubscriber", V{"id": own.SubscriberID}).Fails(fault.Conflict)
	equal(t, own.Rows("viewer", nil, "tenant.name", "subscriber.name", "subscriber.balance.amount", "subscriber.subscription.plan.name", "providers.#.name", "permissions"), "net asha -942.82 Home 100 net ")
	p.s.WritesNothing(func() {
		own.Call("updateSubscriber", V{"id": own.SubscriberID, "input": V{"name": "Other"}}).Fails(fault.Forbidden)
		own.Update(V{"withholdingPercent": "10"}).Fails(fault.Forbidden)
		own.Step("topUpWallet", Receipt("1000")).Fails(fault.Forbidden)
		own.Step("recordPayment", With(Receipt("942.82"), "invoiceID", own.Last("invoices"))).Fails(fault.Forbidden)
		own.Act("resumeSubscriber", nil).Fails(fault.Forbidden)
	})

	merchant := p.GoLive(gateways.Razorpay)
	_, address := own.Checkout(V{"invoiceID": own.Last("invoices")})
	merchant.Pay(address)
	p.s.Hear(merchant)
	equal(t, own.Each("payments", "status", "amount.amount"), "RECEIVED 942.82")
	equal(t, own.List("inboxItems", "kind"), "PAYMENT")
	own.Must("cancelSubscription", With(subscription(own), "atPeriodEnd", true))
	p.s.RunOn("2031-02-01")
	require.Equal(t, "rejected", p.Access(own.Username))

	p.Call("removeSubscriberSignIn", V{"id": own.SubscriberID}).OK()
	require.NotEmpty(t, own.Ask("viewer", nil, "subscriber { id }").Code())
}

func TestSubscriberHasARateLimitOfTheirOwn(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(settings *app.Settings) { settings.SubscriberRate = 2 }})
	own := s.As("subscriber")
	require.Equal(t, 2, succeeded(AtOnce(5, func(int) *Response { return own.Do("{ __typename }") })))
	s.As("isp").Query("{ __typename }")
}

func TestCredentialsChangeOnRequestOnce(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	manager, neighbour, own := p.NewManager("mina", p.POS), p.connect("bina", "home"), p.connect("asha", "home").SignIn()
	wish := V{"currentUsername": own.Username, "newUsername": "Asha.Home", "newPassword": "new %{x} password", "reason": "Easier"}
	password := func(username string) string {
		return p.Packet("authorize", V{"User-Name": username}).Get("control:Cleartext-Password.value.0").Str
	}
	own.Mutate("requestCredentials", With(wish, "currentUsername", neighbour.Username)).FailsAt(fault.InvalidInput, "currentUsername")
	own.Mutate("requestCredentials", With(wish, "subscriberID", neighbour.SubscriberID)).Fails(fault.NotFound)

	taken := own.Create("requestCredentials", With(wish, "newUsername", neighbour.Username))
	require.Contains(t, p.s.LastMail("mina").Subject, "asks for new PPPoE credentials")
	own.Mutate("requestCredentials", wish).Fails(fault.Conflict)
	own.Call("approveCredentials", V{"id": taken}).Fails(fault.Forbidden)
	manager.Call("approveCredentials", V{"id": taken}).Fails(fault.Conflict)
	manager.Mutate("rejectCredentials", V{"requestID": taken, "reason": "That name is taken"}).OK()
	require.Equal(t, "REJECTED That name is taken", own.Show(taken, "status", "rejectionReason"))
	require.Equal(t, own.Password, password(own.Username))

	id := own.Create("requestCredentials", wish)
	require.Equal(t, 1, succeeded(AtOnce(4, func(int) *Response { return manager.Call("approveCredentials", V{"id": id}) })))
	manager.Mutate("rejectCredentials", V{"requestID": id, "reason": "Too late"}).Fails(fault.Conflict)
	equal(t, []string{own.Show(id, "status"), password("asha.home"), p.Access(own.Username)}, "COMPLETED", "new %{x} password", "rejected")
	require.Equal(t, manager.Call("resetPPPoEPassword", V{"id": own.SubscriberID}, "password").OK().Get("password").Str, password("asha.home"))
}
