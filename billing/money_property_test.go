package billing_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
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
		const rounds, stepsAtOnce = 10, 6
		accounts := []Account{vendor.NewAccount(), vendor.NewAccount()}
		for _, a := range accounts {
			recordPayment(a, a.Must("createInvoice", OneOff("2000")), "1500")
			a.Subscribe(plans[0])
			a.Must("topUpWallet", With(Receipt("1019.90"), "months", 12))
			a.Must("holdInWallet", rupees("5"))
		}
		taken := 0
		for range rounds {
			steps := make([]func() *Response, stepsAtOnce)
			for i := range steps {
				steps[i] = randomStep(r, rapid.SampledFrom(accounts).Draw(r, "account"), plans)
			}
			day = day.AddDate(0, 0, rapid.IntRange(0, 20).Draw(r, "days"))
			s.SetClock(day.Format(time.DateOnly))
			codes := AtOnce(len(steps), func(i int) *Response { return steps[i]() })
			for _, code := range codes {
				require.Contains(r, []fault.Code{"", fault.Conflict, fault.InsufficientFunds, fault.InvalidInput, fault.PaymentRequired}, code, s.Log())
			}
			taken += succeeded(codes)
		}
		// More than half are taken as a rule. Books that nothing was written to would balance too.
		require.GreaterOrEqual(r, taken, rounds*stepsAtOnce/3, "too many steps were refused for the books to prove anything")

		s.RequireBalanced()
		requireRefundsEqualTheirCreditNotes(r, s)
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

// requireRefundsEqualTheirCreditNotes requires that the credit note of each refund is for exactly what the refund
// took off the invoice. That holds where no tax is withheld.
func requireRefundsEqualTheirCreditNotes(r *rapid.T, s *Server) {
	require.Empty(r, s.Column(`SELECT r.id FROM refunds r JOIN credit_notes n ON n.id = r.credit_note_id
		WHERE NOT EXISTS (SELECT FROM ledger_entries e
			WHERE e.invoice_id = n.invoice_id AND e.debit = 'RECEIVABLE' AND e.credit = 'CASH' AND e.amount_minor = n.total_minor)`),
		"a credit note differs from what its refund took off the invoice")
}

func randomStep(r *rapid.T, a Account, plans []string) func() *Response {
	pick := func(list string) string { return rapid.SampledFrom(a.Each(list, "id")).Draw(r, list) }
	amount := paise(rapid.Int64Range(1, 60_000).Draw(r, "paise"))
	sub, inv := on(a.Last("subscriptions")), V{"invoiceID": pick("invoices"), "reason": "A reason"}
	plan := rapid.SampledFrom(plans).Draw(r, "plan")
	inputs := map[string]V{
		"topUpWallet": With(Receipt(amount), "payInvoicesInPart", rapid.Bool().Draw(r, "in part")),
		"debitWallet": rupees(amount), "holdInWallet": rupees(amount), "releaseHold": {"holdID": pick("walletTransactions")},
		"refundWallet": rupees(amount), "adjustWallet": rupees("-" + amount), "createInvoice": OneOff(amount), "voidInvoice": inv, "writeOffInvoice": inv, "reissueInvoice": inv,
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

func paise(amount int64) string { return decimal.New(amount, -2).String() }

// However an invoice is paid, credited and refunded, every step is taken, and money is given back once:
// a refund empties the wallet of what the invoice put there before it credits anything, and then credits exactly the rest.
func TestRandomCreditsAndRefundsGiveMoneyBackOnce(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	vendor.UnderGST()
	seeded.Check(t, 6, func(r *rapid.T) {
		a := vendor.NewAccount()
		lines := make([]V, rapid.IntRange(1, 3).Draw(r, "lines"))
		for i := range lines {
			lines[i] = V{
				"description": "Work",
				"unitAmount":  paise(rapid.Int64Range(10_000, 500_000).Draw(r, "price")),
				"taxPercent":  rapid.SampledFrom([]string{"18", "5", "28"}).Draw(r, "rate"),
			}
		}
		id := a.Must("createInvoice", V{"lines": lines, "issue": true})
		figure := func(column string) int64 {
			query := fmt.Sprintf("SELECT %s FROM invoices i JOIN billing_accounts a ON a.id = i.account_id WHERE i.id = $1", column)
			value, err := strconv.ParseInt(s.Column(query, id)[0], 10, 64)
			require.NoError(r, err)
			return value
		}

		total := figure("total_minor")
		amounts := []int64{total / 3, total / 3, total - total/3*2 + rapid.Int64Range(0, 5000).Draw(r, "overpaid")}
		unrefunded := map[string]int64{}
		for _, amount := range amounts {
			unrefunded[recordPayment(a, id, paise(amount))] = amount
		}
		creditFirstLine(a, id, paise(rapid.Int64Range(1, 10_000).Draw(r, "credited")))

		for step := 0; len(unrefunded) > 0; step++ {
			paymentID := rapid.SampledFrom(slices.Sorted(maps.Keys(unrefunded))).Draw(r, "payment")
			amount := unrefunded[paymentID]
			if step < 6 {
				amount = rapid.Int64Range(1, amount).Draw(r, "refunded")
			}
			wallet, credited := figure("wallet_minor"), figure("credited_minor")
			a.Must("refundPayment", V{"paymentID": paymentID, "amount": INR(paise(amount)), "reason": "A reason"})

			fromWallet := min(amount, wallet)
			require.Equal(r, wallet-fromWallet, figure("wallet_minor"), "the wallet gives first")
			require.Equal(r, credited+amount-fromWallet, figure("credited_minor"), "the credit note is for exactly the rest")
			require.Zero(r, figure("due_minor"))
			unrefunded[paymentID] -= amount
			if unrefunded[paymentID] == 0 {
				delete(unrefunded, paymentID)
			}
		}
		require.Equal(r, "CREDITED 0.00", a.Show(id, "status")+" "+a.Is("wallet.amount"))
		equal(t, s.Column("SELECT sum(subtotal_minor) FROM credit_notes WHERE invoice_id = $1", id), fmt.Sprint(figure("subtotal_minor")))
	})
}
