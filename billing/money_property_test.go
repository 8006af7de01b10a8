package billing_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/seeded"
)

// Whatever steps run at once, each is refused cleanly or taken whole, and the books agree with every balance and every number.
func TestRandomConcurrentStepsKeepTheLedgerBalanced(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	extras := `meters: [{key: uses, name: Uses}], credits: [{type: sms, quantity: 30}], creditOffers: [{key: pack, name: Pack, type: sms, size: 7, amount: 3.33}],
		addOns: [{key: more, name: More, price: {model: PER_UNIT, amount: 11.11}}],
		charges: [{key: uses, name: Uses, meter: uses, price: {model: PER_UNIT, amount: 0.333}}, {key: base, name: Fee, price: {model: FLAT, amount: `
	byKey := vendor.UnderGST().Sell(PriceList("ahead", extras+"99.99}}]", "after", "timing: ARREARS, "+extras+"45.45}}]"))
	plans, day := []string{byKey["ahead"], byKey["after"]}, At("2031-01-01")
	seeded.Check(t, 4, func(r *rapid.T) {
		accounts := []Account{vendor.NewAccount(), vendor.NewAccount()}
		for _, a := range accounts {
			a.Subscribe(plans[0])
			a.Must("topUpWallet", With(Receipt("1019.90"), "months", 12))
			a.Must("holdInWallet", rupees("5"))
		}
		for range 10 {
			steps := make([]func() *Response, 6)
			for i := range steps {
				steps[i] = randomStep(r, rapid.SampledFrom(accounts).Draw(r, "account"), plans)
			}
			day = day.AddDate(0, 0, rapid.IntRange(0, 20).Draw(r, "days"))
			s.SetClock(day.Format(time.DateOnly))
			for _, code := range AtOnce(len(steps), func(i int) *Response { return steps[i]() }) {
				require.Contains(r, []fault.Code{"", fault.Conflict, fault.InsufficientFunds, fault.InvalidInput, fault.PaymentRequired}, code, s.Log())
			}
		}
		s.RequireBalanced()
		for _, a := range accounts {
			owed := s.Column("SELECT round(((SELECT sum(due_minor) FROM invoices WHERE account_id = a.id) - wallet_minor) / 100.0, 2) FROM billing_accounts a WHERE id = $1", a.ID)[0]
			require.Equal(r, owed, a.Ask("statement", V{"input": V{"accountID": a.ID}}, "closing { amount }").OK().Get("closing.amount").Str)
		}
		for _, table := range []string{"invoices", "credit_notes"} {
			require.Empty(r, s.Column("SELECT financial_year FROM "+table+" WHERE number IS NOT NULL GROUP BY seller_id, sandbox, financial_year "+
				"HAVING count(*) <> max(substring(number FROM '\\d+$')::int)"), "a gap in the numbers")
		}
	})
}

func randomStep(r *rapid.T, a Account, plans []string) func() *Response {
	pick := func(list string) string { return rapid.SampledFrom(a.Each(list, "id")).Draw(r, list) }
	amount := decimal.New(rapid.Int64Range(1, 60_000).Draw(r, "paise"), -2).String()
	sub, inv := on(a.Last("subscriptions")), V{"invoiceID": pick("invoices"), "reason": "A reason"}
	plan := rapid.SampledFrom(plans).Draw(r, "plan")
	inputs := map[string]V{
		"topUpWallet": Receipt(amount), "debitWallet": rupees(amount), "holdInWallet": rupees(amount), "releaseHold": {"holdID": pick("walletTransactions")},
		"refundWallet": rupees(amount), "adjustWallet": rupees("-" + amount), "createInvoice": OneOff(amount), "voidInvoice": inv, "writeOffInvoice": inv,
		"issueCreditNote": With(inv, "lines", []V{{"line": 1, "amount": "7.77"}}), "recordPayment": With(Receipt(amount), "invoiceID", inv["invoiceID"]),
		"refundPayment": {"paymentID": pick("payments"), "amount": INR(amount), "reason": "A reason", "stillOwed": rapid.Bool().Draw(r, "still owed")},
		"recordUsage":   {"events": []V{Event("uses", amount)}}, "spendCredits": {"type": "sms", "quantity": 9}, "buyCredits": {"offer": "pack"},
		"subscribe": {"planID": plan}, "changePlan": With(sub, "planID", plan), "cancelSubscription": sub, "pauseSubscription": sub, "resumeSubscription": sub,
		"setAddOns": With(sub, "addOns", []V{{"key": "more", "quantity": rapid.IntRange(1, 3).Draw(r, "seats")}}), "runBilling": nil,
	}
	names := slices.Sorted(maps.Keys(inputs))
	name := names[rapid.Uint32().Draw(r, "step")%uint32(len(names))]
	return func() *Response { return a.Step(name, inputs[name]) }
}
