package isp_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// calls has, for each mutation on a record, arguments that are good whenever the record and the caller allow it.
type calls map[string]V

// requireRefusedUnlessListed shows that each mutation which a record does not list for a caller is refused.
func requireRefusedUnlessListed(t *testing.T, c *Client, id string, all calls) []string {
	t.Helper()
	listed := c.Actions(id)
	require.Subset(t, slices.Collect(maps.Keys(all)), listed)
	for name, arguments := range all {
		if !slices.Contains(listed, name) {
			answer := c.Call(name, arguments)
			assert.Contains(t, []fault.Code{fault.Forbidden, fault.NotFound, fault.Conflict}, answer.Code(), "%s is not listed: %s", name, answer.Body)
		}
	}
	return listed
}

func (p provider) subscriberCalls(who Subscriber) calls {
	byID := V{"id": who.SubscriberID}
	with := func(fields V) V { return V{"input": With(fields, "subscriberID", who.SubscriberID)} }
	return calls{
		"updateSubscriber":       {"id": who.SubscriberID, "input": V{"name": "Renamed"}},
		"revealNationalID":       byID,
		"removeSubscriberSignIn": byID,
		"inviteSubscriber":       byID,
		"resetPPPoEPassword":     byID,
		"changeConnection":       with(V{"connection": V{"type": "DYNAMIC"}}),
		"requestCredentials":     with(V{"currentUsername": who.Username, "newUsername": "another", "newPassword": "long enough", "reason": "Shorter"}),
		"suspendSubscriber":      with(V{"reason": "MAINTENANCE"}),
		"resumeSubscriber":       with(V{}),
		"setPaidThrough":         with(Once(V{"paidThrough": "2031-06-30"})),
		"chargeSubscriber":       with(Once(V{"kind": "EQUIPMENT", "amount": "10"})),
		"moveSubscriber":         with(V{"pointOfSaleID": p.POS}),
		"terminateSubscriber":    with(V{"reason": "Moved away"}),
		"recordDailyUsage":       {"input": V{"days": []V{{"subscriberID": who.SubscriberID, "day": "2031-01-01", "uploadBytes": 1, "downloadBytes": 1}}}},
	}
}

func (p provider) subscriptionCalls(id string) calls {
	with := func(fields V) V { return V{"input": Once(With(fields, "subscriptionID", id))} }
	return calls{
		"changePlan":         with(V{"planID": p.plans["office"]}),
		"setAddOns":          with(V{"addOns": []V{}}),
		"cancelSubscription": with(V{}),
		"pauseSubscription":  with(V{}),
		"resumeSubscription": with(V{}),
		"renewSubscription":  with(V{}),
	}
}

// subscriberStates each take a PPPoE subscriber on a paid plan to another state.
var subscriberStates = map[string]func(Subscriber){
	"in service": func(Subscriber) {},
	"renewed by hand": func(who Subscriber) {
		who.Call("updateSubscriber", V{"id": who.SubscriberID, "input": V{"autoRenew": false}}).OK()
	},
	"suspended":        func(who Subscriber) { who.Act("suspendSubscriber", V{"reason": "VIOLATION"}).OK() },
	"locked":           func(who Subscriber) { who.Must("lockAccount", V{"reason": "A dispute"}) },
	"paused":           func(who Subscriber) { who.Must("pauseSubscription", subscription(who)) },
	"being cancelled":  func(who Subscriber) { who.Must("cancelSubscription", With(subscription(who), "atPeriodEnd", true)) },
	"without its plan": func(who Subscriber) { who.Must("cancelSubscription", subscription(who)) },
	"terminated": func(who Subscriber) {
		who.Must("cancelSubscription", subscription(who))
		who.Act("terminateSubscriber", V{"reason": "Moved away"}).OK()
	},
}

func TestSubscribersAndSubscriptionsListWhatTheMutationsAllow(t *testing.T) {
	t.Parallel()
	for state, arrange := range subscriberStates {
		t.Run(state, func(t *testing.T) {
			t.Parallel()
			p := newProvider(t)
			newcomers := 0
			another := func() Subscriber {
				newcomers++
				who := p.connect(fmt.Sprint("home", newcomers), "home")
				arrange(who)
				return who
			}
			first := p.connect("asha", "home")
			own := first.SignIn()
			arrange(first)
			reader := p.NewColleague("reader", permission.SubscribersRead)
			manager := p.NewManager("north", p.POS)
			for _, caller := range []*Client{p.Client, manager, reader, own.Client} {
				requireRefusedUnlessListed(t, caller, first.SubscriberID, p.subscriberCalls(first))
				requireRefusedUnlessListed(t, caller, first.Last("subscriptions"), p.subscriptionCalls(first.Last("subscriptions")))
			}
			require.Empty(t, reader.Actions(first.SubscriberID))

			// A mutation that succeeds changes the state, so each one that does gets a subscriber of its own.
			who := another()
			for _, name := range p.Actions(who.Last("subscriptions")) {
				id := another().Last("subscriptions")
				p.Call(name, p.subscriptionCalls(id)[name]).OK()
			}
			for _, name := range p.Actions(who.SubscriberID) {
				if slices.Contains([]string{"changeConnection", "resumeSubscriber", "terminateSubscriber"}, name) {
					p.Call(name, p.subscriberCalls(another())[name]).OK()
					continue
				}
				p.Call(name, p.subscriberCalls(who)[name]).OK()
			}
		})
	}
}

func TestAPlanIsOfferedOnlyToASubscriberWhoCanTakeOne(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.Register(Applicant("asha", "PPPOE"))
	require.Contains(t, p.Actions(who.ID), "subscribe")

	who.Act("suspendSubscriber", V{"reason": "VIOLATION"}).OK()
	require.NotContains(t, p.Actions(who.ID), "subscribe")
	who.Step("subscribe", V{"planID": p.plans["home"]}).Fails(fault.Conflict)

	// A suspension is off the network, and bars no plan of another kind.
	television := p.Sell(PriceList("television", "charges: [{key: base, name: Fee, price: {model: FLAT, amount: 100}}]"))["television"]
	require.Contains(t, p.Actions(who.ID), "subscribe")
	who.Subscribe(television)
}

func TestACounterAndASubscriberAreOfferedTheirOwnSteps(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	who := p.connect("asha", "home")
	own, manager := who.SignIn(), p.NewManager("north", p.POS)
	equal(t, own.Actions(who.SubscriberID), "requestCredentials")
	equal(t, own.Actions(who.Last("subscriptions")), "cancelSubscription")
	equal(t, manager.Actions(who.Last("subscriptions")), "changePlan", "setAddOns", "cancelSubscription", "pauseSubscription")
	equal(t, manager.Actions(who.SubscriberID), "updateSubscriber", "revealNationalID", "removeSubscriberSignIn", "changeConnection",
		"resetPPPoEPassword", "requestCredentials", "suspendSubscriber", "chargeSubscriber")

	request := own.Call("requestCredentials", p.subscriberCalls(who)["requestCredentials"]).OK().Get("id").Str
	require.Empty(t, own.Actions(who.SubscriberID))
	decisions := calls{"approveCredentials": {"id": request}, "rejectCredentials": {"input": V{"requestID": request, "reason": "No"}}}
	require.Empty(t, requireRefusedUnlessListed(t, own.Client, request, decisions))
	equal(t, manager.Actions(request), "approveCredentials", "rejectCredentials")
	who.Act("changeConnection", V{"connection": V{"type": "PPPOE", "username": "asha02"}}).OK()
	equal(t, requireRefusedUnlessListed(t, manager, request, decisions), "rejectCredentials")
	manager.Call("rejectCredentials", decisions["rejectCredentials"]).OK()
	require.Empty(t, requireRefusedUnlessListed(t, manager, request, decisions))
}

func TestTheNetworkListsWhatTheMutationsAllow(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	manager := p.NewManager("north", p.POS)
	p.Mutate("addIPAddresses", V{"addresses": "10.0.0.1-10.0.0.2"}).OK()
	p.Register(Applicant("asha", "STATIC"))
	south := p.Create("createPointOfSale", V{"name": "South"})
	at := func(id string) calls {
		return calls{
			"updatePointOfSale":  {"id": id, "input": V{"address": "1 Market"}},
			"appointManager":     {"input": V{"pointOfSaleID": id, "email": sample.Email("ravi")}},
			"registerSubscriber": {"input": With(Applicant("bina", "DYNAMIC"), "pointOfSaleID", id)},
			"addIPAddresses":     {"input": V{"pointOfSaleID": id, "addresses": "10.0.1.1"}},
		}
	}
	north := at(p.POS)
	north["deactivatePointOfSale"] = V{"id": p.POS}
	equal(t, requireRefusedUnlessListed(t, p.Client, p.POS, north), "updatePointOfSale", "appointManager", "registerSubscriber", "addIPAddresses")
	equal(t, requireRefusedUnlessListed(t, manager, p.POS, north), "registerSubscriber", "addIPAddresses")
	require.Contains(t, p.Actions(south), "deactivatePointOfSale")
	p.Call("deactivatePointOfSale", V{"id": south}).OK()
	closed := at(south)
	closed["reactivatePointOfSale"] = V{"id": south}
	equal(t, requireRefusedUnlessListed(t, p.Client, south, closed), "reactivatePointOfSale")

	taken, free := p.First("ipAddresses(where: {status: ASSIGNED})"), p.First("ipAddresses(where: {status: AVAILABLE})")
	onTaken := V{"input": V{"ids": []string{taken}}}
	require.Empty(t, requireRefusedUnlessListed(t, manager, taken, calls{"reserveIPAddresses": onTaken, "deleteIPAddresses": onTaken}))
	equal(t, manager.Actions(free), "reserveIPAddresses", "deleteIPAddresses")
	equal(t, p.Actions(p.Router), "updateRouter", "deleteRouter")
	require.Empty(t, requireRefusedUnlessListed(t, manager, p.Router, calls{"updateRouter": {"id": p.Router, "input": V{}}, "deleteRouter": {"id": p.Router}}))
}

func TestAListOfSubscribersTakesNoStatementForEachRow(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	count := func() int {
		return len(WithoutCallerChanges(p.s.Statements(func() {
			p.Query("{ subscribers { nodes { availableActions service paidThrough subscription { availableActions startedOn } } } }")
		})))
	}
	p.connect("asha", "home")
	count()
	forOne := count()
	p.connect("bina", "home")
	p.connect("chitra", "office")
	require.Equal(t, forOne, count())
}
