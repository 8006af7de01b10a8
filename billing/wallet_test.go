package billing_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

func rupees(amount string) V { return V{"amount": INR(amount), "description": "A reason"} }

func TestEachWalletChangeHasTheBalanceAfter(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.TopUp("100")
	hold := a.Must("holdInWallet", rupees("60"))
	require.JSONEq(t, `{"required": "INR 50.00", "available": "INR 40.00"}`, a.Step("debitWallet", rupees("50")).Fails(fault.InsufficientFunds).Get("extensions.details").Raw)
	a.Must("createInvoice", OneOff("45"))
	equal(t, bills(a), "ISSUED 45.00")
	a.Must("debitWallet", With(rupees("50"), "holdID", hold))
	a.Step("releaseHold", V{"holdID": hold}).FailsAt(fault.Conflict, "holdID")
	a.Must("adjustWallet", rupees("10"))
	a.Must("releaseHold", V{"holdID": a.Must("holdInWallet", rupees("15"))})
	a.Must("adjustWallet", rupees("-2.50"))
	a.Must("refundWallet", rupees("12.50"))
	equal(t, a.Each("walletTransactions", "kind", "amount.amount", "balanceAfter.amount", "availableAfter.amount"),
		"TOP_UP 100.00 100.00 100.00", "HOLD 0.00 100.00 40.00", "RELEASE 0.00 100.00 100.00", "DEBIT -50.00 50.00 50.00", "DEBIT -45.00 5.00 5.00",
		"ADJUSTMENT 10.00 15.00 15.00", "HOLD 0.00 15.00 0.00", "RELEASE 0.00 15.00 15.00", "ADJUSTMENT -2.50 12.50 12.50", "REFUND -12.50 0.00 0.00")
	for path, amount := range map[string]V{"amount.currency": {"amount": "1", "currency": "USD"}, "amount.amount": INR("0.001")} {
		a.Step("topUpWallet", With(Receipt("1"), "amount", amount)).FailsAt(fault.InvalidInput, path)
	}
	a.Step("topUpWallet", Receipt("-5")).FailsAt(fault.InvalidInput, "amount.amount")
}

func TestTopUpSentTwiceCountsOnce(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a, topUp := vendor.NewAccount(), Once(Receipt("100"))
	require.Equal(t, 4, succeeded(AtOnce(4, func(int) *Response { return a.Step("topUpWallet", topUp) })))
	require.Equal(t, a.ID, a.Step("topUpWallet", topUp, "account { id } amount { amount }").OK().Get("account.id").Str)
	a.Step("topUpWallet", With(topUp, "amount", INR("101"))).FailsAt(fault.Conflict, "idempotencyKey")
	a.Step("topUpWallet", With(topUp, "idempotencyKey", " ")).FailsAt(fault.InvalidInput, "idempotencyKey")
	hold := Once(rupees("1"))
	a.Must("holdInWallet", hold)
	a.Step("refundWallet", hold).FailsAt(fault.Conflict, "idempotencyKey")
	require.Equal(t, "100.00", a.Is("wallet.amount"))
}

func TestTwoInvoicesAtOnceNeverOverdraw(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.TopUp("100")
	require.Equal(t, 2, succeeded(AtOnce(2, func(int) *Response { return a.Step("createInvoice", OneOff("80")) })))
	require.ElementsMatch(t, []string{"PAID 0.00", "ISSUED 80.00"}, a.Each("invoices", "status", "due.amount"))
	require.Equal(t, "20.00", a.Is("wallet.amount"))
}

func TestFiveCreditsServeFiveOfTen(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Must("grantCredits", V{"type": "sms", "quantity": 5, "description": "Gift"})
	codes := AtOnce(10, func(int) *Response { return spend(a, "sms", 1) })
	require.Equal(t, append(make([]fault.Code, 5), slices.Repeat([]fault.Code{fault.InsufficientFunds}, 5)...), codes)
}

func TestCreditsGoSoonestExpiringFirst(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	for _, more := range []V{{}, {"expiresOn": "2031-03-01"}, {"expiresOn": "2031-02-01", "channel": "sms"}, {"expiresOn": "2031-01-10", "channel": "whatsapp"}} {
		maps.Copy(more, V{"type": "notification", "quantity": 10, "description": "Gift"})
		a.Must("grantCredits", more)
	}
	require.EqualValues(t, 15, a.Step("spendCredits", V{"type": "notification", "channel": "sms", "quantity": 15}, "available").OK().Get("available").Int())
	equal(t, a.Each("creditGrants", "remaining"), "10", "5", "0", "10")
	spend(a, "notification", 16).Fails(fault.InsufficientFunds)
	s.SetClock("2031-03-01 00:00")
	require.Equal(t, "10", creditsLeft(a), "they lapse with no run")
	s.RunBilling()
	equal(t, a.Each("creditGrants", "remaining"), "10", "0", "0", "0")
	a.Must("withdrawCredits", V{"grantID": a.Each("creditGrants", "id")[0], "reason": "A slip"})
	require.Empty(t, creditsLeft(a))
}

func TestCreditsAreBoughtByTheUnitAndAutomatically(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell(PriceList("basic",
		"creditOffers: [{key: one, name: One, type: sms, size: 1, amount: 0.25}, {key: pack, name: Pack, type: sms, size: 50, amount: 10}]"))["basic"])
	a.Must("buyCredits", V{"offer": "one", "count": 30})
	require.Empty(t, creditsLeft(a))
	a.TopUp("17.50")
	require.Equal(t, "30", creditsLeft(a))

	a.Update(V{"autoPurchases": []V{{"offer": "pack", "below": 20}}}).OK()
	for _, step := range [][2]int{{10, 20}, {1, 69}, {60, 9}, {1, 8}} {
		require.EqualValues(t, step[1], spend(a, "sms", step[0]).OK().Get("available").Int())
	}
	equal(t, bills(a), "PAID 7.50", "PAID 10.00", "ISSUED 10.00")
	s.RunOn("2031-01-09")
	require.Equal(t, "VOID", a.Show(a.Last("invoices"), "status"))
	a.Step("buyCredits", V{"offer": "none"}).FailsAt(fault.InvalidInput, "offer")
}

func TestPlanCreditsCannotBeHadForNothing(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-04-01")
	plans, a := vendor.Sell("tiers"), vendor.NewAccount(V{"settings": V{"currency": "USD"}})
	sub := a.Subscribe(plans["free"])
	spend(a, "general", 900).OK()
	sub = a.Must("changePlan", With(on(sub), "planID", plans["starter"]))
	require.Empty(t, creditsLeft(a), "they come with the payment")
	sub = a.Must("changePlan", With(on(sub), "planID", plans["free"]))
	require.Equal(t, "100", creditsLeft(a), "going round does not renew the free ones")

	sub = a.Must("changePlan", With(on(sub), "planID", plans["starter"]))
	a.PayAll()
	spend(a, "general", 4000).OK()
	s.SetClock("2031-04-04")
	a.Must("cancelSubscription", on(sub))
	require.Equal(t, "5.80", a.Is("wallet.amount"), "four fifths were spent, so one fifth comes back")
	require.Empty(t, creditsLeft(a))

	a.Subscribe(plans["free"])
	s.RunOn("2031-04-15")
	spend(a, "general", 1).OK()
	s.SetClock("2031-05-15 00:00")
	require.EqualValues(t, 999, spend(a, "general", 1).OK().Get("available").Int(), "a new period has its credits before the run comes")
}

func TestTheDatabaseKeepsTheBooksAndTheCheckFindsTampering(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.RequireBalanced()
	for _, statement := range []string{
		"UPDATE ledger_entries SET amount_minor = 1", "DELETE FROM ledger_entries", "TRUNCATE ledger_entries", "UPDATE wallet_transactions SET amount_minor = 1",
		"DELETE FROM credit_transactions", "DELETE FROM credit_notes", "UPDATE invoices SET note = 'x' WHERE number IS NOT NULL", "DELETE FROM invoices WHERE status = 'PAID'",
	} {
		_, err := s.Direct.ExecContext(t.Context(), statement)
		require.Regexp(t, "append-only|never changes", err, statement)
	}
	s.Exec("UPDATE billing_accounts SET wallet_minor = wallet_minor + 1 WHERE id = (SELECT min(id) FROM billing_accounts)")
	s.Exec("UPDATE invoices SET paid_minor = paid_minor + 1, due_minor = due_minor - 1 WHERE id = (SELECT min(id) FROM invoices WHERE status = 'ISSUED')")
	s.Exec("UPDATE credit_grants SET remaining = remaining - 1 WHERE id = (SELECT min(id) FROM credit_grants)")
	report, err := ledger.Check(system.Context(t.Context()), s.Services.DB)
	require.NoError(t, err)
	equal(t, relay.Distinct(report.Mismatches, func(m ledger.Mismatch) string { return m.Figure }),
		"wallet, against its transactions", "wallet, against the ledger", "credits remaining", "due")
}

func TestCreditsGoBackWithWhatEarnedThem(t *testing.T) {
	t.Parallel()
	_, vendor := seller(t, "2031-01-01")
	a := vendor.NewAccount()
	a.Subscribe(vendor.Sell("composite")["composite"])
	a.Use(Event("contracts", "2"), Event("contracts", "5000")).OK()
	for range 2 {
		a.Call("retractUsage", V{"id": a.Last("usageEvents")}).OK()
	}
	require.Equal(t, "20", creditsLeft(a))
	a.TopUp("700")
	a.Must("issueCreditNote", V{"invoiceID": a.Must("buyCredits", V{"offer": "pack_200"}), "reason": "Half", "lines": []V{{"line": 1, "amount": "350"}}})
	require.Equal(t, "120", creditsLeft(a))
}
