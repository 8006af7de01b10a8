package isp_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/tenancy"
)

// cutOff returns a prepaid subscriber who left February unpaid, on 5 March. Their plan ended under the lock.
func (p provider) cutOff() Subscriber {
	who := p.connect("asha", "starter")
	for _, day := range []string{"2031-02-01", "2031-02-25", "2031-03-05"} {
		p.s.RunOn(day)
	}
	return who
}

func TestPayingOnlyTheArrearsDoesNotPromiseService(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.cutOff()
	who.PayAll()
	require.Equal(t, "rejected", p.Access(who.Username))
	for _, mail := range p.s.Mail("asha") {
		require.NotContains(t, mail.Body, "full access")
	}
	require.Equal(t, "AWAITING_PAYMENT 469.64", who.Has("service", "reconnection.toPay.amount"))
	require.Equal(t, "0", p.Show(p.POS, "subscriberCounts.inService"))
}

func TestPayingWhatReconnectionAsksGivesService(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.cutOff()
	who.TopUp("100")
	asked := []string{"service", "reconnection.unpaid.amount", "reconnection.newPeriod.amount", "reconnection.toPay.amount"}
	require.Equal(t, "SUSPENDED 469.64 469.64 839.28", who.SignIn().Has(asked...))
	who.Act("suspendSubscriber", V{"reason": "VIOLATION"}).OK()
	require.Equal(t, "SUSPENDED - - -", who.Has(asked...), "no payment lifts that")
	who.Act("resumeSubscriber", nil).OK()
	who.TopUp("839.28")
	require.Equal(t, "IN_SERVICE - - -", who.Has(asked...))
	require.Equal(t, "10M/30M 0.00 2031-04-04", p.Access(who.Username)+" "+who.Has("balance.amount", "paidThrough"))
	require.Equal(t, "1", p.Show(p.POS, "subscriberCounts.inService"))
}

func TestServiceSaysWhyThereIsNone(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(Applicant("asha", "PPPOE"))
	require.Equal(t, "NO_PLAN", who.Has("service"))
	who.Subscribe(p.plans["home"])
	require.Equal(t, "IN_SERVICE", who.Has("service"))
	who.Must("pauseSubscription", subscription(who))
	require.Equal(t, "PAUSED", who.Has("service"))
	who.Must("cancelSubscription", subscription(who))
	require.Equal(t, "CANCELLED", who.Has("service"))
	who.Act("terminateSubscriber", V{"reason": "Moved away"}).OK()
	require.Equal(t, "TERMINATED", who.Has("service"))
}

func TestHistoryIsInTheOrderThatThingsHappened(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.cutOff()
	who.TopUp("939.28")
	entries := p.Ask("subscriberHistory", V{"subscriberID": who.SubscriberID}, "kind at").OK().Array()
	slices.Reverse(entries)
	var happened []string
	for i, entry := range entries {
		happened = append(happened, entry.Get("kind").Str)
		if i > 0 {
			require.True(t, entry.Get("at").Time().After(entries[i-1].Get("at").Time()), "entry %d of %v", i, entries)
		}
	}
	equal(t, happened, "REGISTERED", "SUBSCRIBED", "INVOICED", "PAID", "INVOICED", "SUSPENDED", "SUBSCRIPTION_ENDED", "PAID", "RESUMED", "SUBSCRIBED", "INVOICED")
	require.Equal(t, "2031-02-01", entries[4].Get("at").Time().In(India).Format(time.DateOnly))
	earlier := p.Rows("subscriberHistory", V{"subscriberID": who.SubscriberID, "before": entries[2].Get("at").Str}, "kind")
	equal(t, earlier, "SUBSCRIBED", "REGISTERED")
}

func TestSubscriptionStartsOnTheDayOfJoining(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	require.Equal(t, "2031-01-01 2031-01-01", p.connect("asha", "home").Has("joinedOn", "subscription.startedOn"))
}

func TestARetryGivesTheFirstAnswerWithItsPassword(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	twice := func(name string, arguments V, selection string) string {
		first := p.Call(name, arguments, selection).OK()
		require.Equal(t, first.Raw, p.Call(name, arguments, selection).OK().Raw, name)
		return first.Get("password").Str
	}
	const made = "password subscriber { id username service account { id } }"
	require.Len(t, twice("registerSubscriber", V{"input": Once(Applicant("asha", "PPPOE"))}, made), 16)
	require.Len(t, p.List("subscribers", "id"), 1)

	who := p.Register(Applicant("bina", "DYNAMIC"))
	who.Subscribe(p.plans["home"])
	password := twice("changeConnection", V{"input": Once(V{"subscriberID": who.SubscriberID, "connection": V{"type": "PPPOE"}})}, made)
	require.Equal(t, p.passwordOf("bina.north"), password)
	password = twice("resetPPPoEPassword", Once(V{"id": who.SubscriberID}), made)
	require.Equal(t, p.passwordOf("bina.north"), password)

	twice("createPointOfSale", V{"input": Once(V{"name": "East"})}, "id")
	twice("createRouter", V{"input": Once(V{"name": "Edge", "address": "192.0.2.9", "secret": "a-long-secret"})}, "id")
	twice("addIPAddresses", V{"input": Once(V{"pointOfSaleID": p.POS, "addresses": "10.0.0.0/29"})}, "count")
	twice("requestCredentials", V{"input": Once(V{
		"subscriberID": who.SubscriberID, "currentUsername": "bina.north", "newUsername": "bina", "newPassword": "long enough", "reason": "Shorter",
	})}, "id")
	p.Mutate("createPointOfSale", V{"name": "West", "idempotencyKey": " "}).FailsAt(fault.InvalidInput, "idempotencyKey")
}

func TestAppointingAManagerNeedsNoRoleToExist(t *testing.T) {
	t.Parallel()
	s := Start(t)
	admin := s.NewTenant("ISP", "net")
	north := admin.Create("createPointOfSale", V{"name": "North"})
	south := admin.Create("createPointOfSale", V{"name": "South"})
	appoint := func(posID, mailbox string) *Response {
		return admin.Mutate("appointManager", V{"pointOfSaleID": posID, "email": sample.Email(mailbox)}, "status")
	}
	require.Equal(t, "INVITED", appoint(north, "ravi").OK().Get("status").Str)
	ravi := s.Accept("ravi")
	equal(t, ravi.List("pointsOfSale", "name"), "North")
	require.Contains(t, admin.List("designations", "name"), tenancy.Manager)

	appoint(south, "ravi").FailsAt(fault.Conflict, "email")
	require.Equal(t, "ACTIVE", appoint(south, "net").OK().Get("status").Str, "a member gets the role besides their own")
	require.Equal(t, sample.Email("net"), admin.Show(south, "managers.#.email"))
	ravi.Mutate("appointManager", V{"pointOfSaleID": north, "email": sample.Email("friend")}).Fails(fault.Forbidden)
}
