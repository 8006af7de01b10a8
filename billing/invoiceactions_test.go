package billing_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
)

// attempt runs one mutation on a record, with an input that is right for it.
type attempt func(a Account, id string) *Response

func onInvoiceWith(mutation string, input V) attempt {
	return func(a Account, id string) *Response { return a.Mutate(mutation, Once(With(input, "invoiceID", id))) }
}

var aReason = V{"reason": "A reason"}

var invoiceAttempts = map[string]attempt{
	"updateInvoice": func(a Account, id string) *Response {
		return a.Call("updateInvoice", V{"id": id, "input": V{"note": "Hello"}})
	},
	"deleteInvoice":   func(a Account, id string) *Response { return a.Call("deleteInvoice", V{"id": id}) },
	"issueInvoice":    onInvoiceWith("issueInvoice", nil),
	"approveInvoice":  onInvoiceWith("approveInvoice", nil),
	"sendBackInvoice": onInvoiceWith("sendBackInvoice", aReason),
	"sendInvoice":     onInvoiceWith("sendInvoice", nil),
	"recordPayment":   onInvoiceWith("recordPayment", Receipt("1")),
	"issueCreditNote": onInvoiceWith("issueCreditNote", aReason),
	"voidInvoice":     onInvoiceWith("voidInvoice", aReason),
	"writeOffInvoice": onInvoiceWith("writeOffInvoice", aReason),
	"reissueInvoice":  onInvoiceWith("reissueInvoice", aReason),
	"acceptInvoice":   onInvoiceWith("acceptInvoice", nil),
	"disputeInvoice":  onInvoiceWith("disputeInvoice", aReason),
	"startCheckout":   onInvoiceWith("startCheckout", nil),
	"claimPayment": func(a Account, id string) *Response {
		return a.Mutate("claimPayment", Once(Claim(id, "100")))
	},
}

// requireActionsAgree requires that a caller is offered exactly the wanted mutations on a record, that each of the
// others is refused, and that each of those offered works on a new record in the same state.
func requireActionsAgree(t *testing.T, caller Account, arrange func() string, attempts map[string]attempt, want []string) {
	t.Helper()
	id := arrange()
	require.ElementsMatch(t, want, caller.Actions(id))
	for _, mutation := range slices.Sorted(maps.Keys(attempts)) {
		if slices.Contains(want, mutation) {
			assert.Empty(t, attempts[mutation](caller, arrange()).Code(), mutation)
		} else {
			assert.NotEmpty(t, attempts[mutation](caller, id).Code(), mutation)
		}
	}
}

func TestInvoiceOffersWhatItsMutationsAllow(t *testing.T) {
	t.Parallel()
	type names = []string
	issued := func(a Account) string { return a.Must("createInvoice", OneOff("100")) }
	after := func(mutation string) func(a, payer Account) string {
		return func(a, _ Account) string {
			id := issued(a)
			invoiceAttempts[mutation](a, id).OK()
			return id
		}
	}
	unpaid := names{"sendInvoice", "recordPayment", "issueCreditNote", "writeOffInvoice"}
	states := map[string]struct {
		arrange           func(a, payer Account) string
		bySeller, byPayer names
	}{
		"draft": {
			func(a, _ Account) string { return a.Must("createInvoice", With(OneOff("100"), "issue", false)) },
			names{"updateInvoice", "deleteInvoice", "issueInvoice", "sendInvoice", "voidInvoice"}, nil,
		},
		"waiting for approval": {
			func(a, _ Account) string {
				a.Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
				defer a.Mutate("setSellerSettings", V{"invoicesNeedApproval": false})
				return issued(a)
			},
			names{"approveInvoice", "sendBackInvoice", "voidInvoice"}, nil,
		},
		"unpaid": {
			func(a, _ Account) string { return issued(a) },
			slices.Concat(unpaid, names{"voidInvoice", "reissueInvoice", "startCheckout"}), names{"claimPayment", "startCheckout"},
		},
		"to accept": {
			func(a, _ Account) string {
				return a.Must("createInvoice", With(OneOff("100"), "needsAcceptance", true))
			},
			slices.Concat(unpaid, names{"voidInvoice", "reissueInvoice"}), names{"acceptInvoice", "disputeInvoice"},
		},
		"claimed": {
			func(a, payer Account) string {
				id := issued(a)
				payer.Must("claimPayment", Claim(id, "100"))
				return id
			},
			slices.Concat(unpaid, names{"voidInvoice"}), nil,
		},
		"paid": {
			func(a, _ Account) string {
				id := issued(a)
				recordPayment(a, id, "100")
				return id
			},
			names{"sendInvoice", "issueCreditNote", "reissueInvoice"}, nil,
		},
		"written off": {after("writeOffInvoice"), names{"recordPayment"}, nil},
		"credited":    {after("issueCreditNote"), nil, nil},
		"void":        {after("voidInvoice"), names{"reissueInvoice"}, nil},
		"reissued":    {after("reissueInvoice"), nil, nil},
	}
	s, vendor := seller(t, "2031-01-01")
	vendor.GoLive(gateways.Razorpay)
	a := vendor.AccountFor(s.As("circle").ID())
	payer, corporate := a.By(s.As("circle")), a.By(s.As("corporate"))
	for name, state := range states {
		arrange := func() string {
			emptyWallet(a)
			return state.arrange(a, payer)
		}
		t.Log(name)
		requireActionsAgree(t, a, arrange, invoiceAttempts, state.bySeller)
		requireActionsAgree(t, payer, arrange, invoiceAttempts, state.byPayer)
		require.Empty(t, corporate.Actions(arrange()), "a corporate only reads its circles' invoices")
	}
}

// emptyWallet keeps what one step left in the wallet from paying the invoice of the next.
func emptyWallet(a Account) {
	if balance := a.Is("wallet.amount"); balance != "0.00" {
		a.Must("refundWallet", rupees(balance))
	}
}

func TestInvoiceIsNotOfferedToSendOrPayOnlineWithoutTheMeans(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount(V{"customerID": vendor.Create("createCustomer", V{"name": "No address"})})
	partlyPaid := func() string {
		emptyWallet(a)
		id := a.Must("createInvoice", OneOff("100"))
		recordPayment(a, id, "40")
		return id
	}
	requireActionsAgree(t, a, partlyPaid, invoiceAttempts, []string{"recordPayment", "issueCreditNote", "writeOffInvoice", "reissueInvoice"})
}

func TestPaymentAndHoldOfferWhatTheirMutationsAllow(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.AccountFor(s.As("circle").ID())
	payer := a.By(s.As("circle"))
	onPayment := func(mutation string, input V) attempt {
		return func(a Account, id string) *Response { return a.Mutate(mutation, Once(With(input, "paymentID", id))) }
	}
	attempts := map[string]attempt{
		"approvePayment": onPayment("approvePayment", nil),
		"rejectPayment":  onPayment("rejectPayment", aReason),
		"refundPayment":  onPayment("refundPayment", aReason),
	}
	claimed := func() string { return payer.Must("claimPayment", Claim(a.Must("createInvoice", OneOff("100")), "100")) }
	received := func() string { return recordPayment(a, a.Must("createInvoice", OneOff("100")), "100") }
	refunded := func() string {
		id := received()
		refundAll(a, id)
		return id
	}
	requireActionsAgree(t, a, claimed, attempts, []string{"approvePayment", "rejectPayment", "decidePayments"})
	requireActionsAgree(t, a, received, attempts, []string{"refundPayment"})
	requireActionsAgree(t, a, refunded, attempts, nil)
	requireActionsAgree(t, payer, claimed, attempts, nil)
	requireActionsAgree(t, payer, received, attempts, nil)

	a.TopUp("5000")
	attempts = map[string]attempt{
		"releaseHold": func(a Account, id string) *Response { return a.Step("releaseHold", V{"holdID": id}) },
		"debitWallet": func(a Account, id string) *Response { return a.Step("debitWallet", With(rupees("1"), "holdID", id)) },
	}
	held := func() string { return a.Must("holdInWallet", rupees("5")) }
	released := func() string {
		id := held()
		a.Must("releaseHold", V{"holdID": id})
		return id
	}
	requireActionsAgree(t, a, held, attempts, []string{"releaseHold", "debitWallet"})
	requireActionsAgree(t, a, released, attempts, nil)
	requireActionsAgree(t, payer, held, attempts, nil)
}

func TestCounterAndSubscriberAreOfferedTheirOwnSteps(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	isp := s.NewISP("lake")
	who := isp.Register(Applicant("asha", "PPPOE"))
	unpaid := func() string {
		emptyWallet(who.Account)
		return who.Must("createInvoice", OneOff("84.75"))
	}
	requireActionsAgree(t, who.By(isp.NewManager("north", isp.POS)), unpaid, invoiceAttempts, []string{"sendInvoice", "recordPayment"})
	require.Equal(t, []string{"claimPayment"}, who.SignIn().Actions(unpaid()))

	south := isp.Create("createPointOfSale", V{"name": "South", "bandwidthMbps": 100})
	requireActionsAgree(t, who.By(isp.NewManager("south", south)), unpaid, invoiceAttempts, nil)
}
