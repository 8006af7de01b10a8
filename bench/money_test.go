package bench

import (
	cryptorand "crypto/rand"
	"fmt"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

const (
	batchSize, senders = 500, 4
	wallets            = 50
	subscriptions      = 10_000
)

var meteredPlan = PriceList("metered", `timing: ARREARS, meters: [{key: calls, name: Calls, aggregation: SUM}], charges: [
	{key: base, name: Fee, price: {model: FLAT, amount: 500}}, {key: calls, name: Calls, meter: calls, price: {model: PER_UNIT, amount: 2}}]`)

// subscribe gives the sample's vendor customers on that plan, whose accounts are numbered from 0.
// For those whose first month ended yesterday, it stops the server, which would begin to bill them.
func subscribe(b *testing.B, server *Process, count int, monthIsOver bool) {
	b.Helper()
	s := server.Server
	seller := s.As("vendor")
	account := seller.NewAccount(V{"settings": V{"currency": "INR", "details": Party("Bench Buyer", "23")}})
	subscription := account.Subscribe(seller.Sell(meteredPlan)["metered"])
	customerID := account.Is("customer.id")
	if monthIsOver {
		require.NoError(b, server.Signal(syscall.SIGTERM))
	}
	earlier := func(changed columns, dates ...string) columns {
		for _, name := range dates {
			if monthIsOver {
				changed[name] = "original." + name + " - interval '1 month 1 day'"
			}
		}
		return changed
	}
	own, customer := idOf("account", "n"), idOf("customer", "n")
	multiply(s, "customers", customerID, 0, count, columns{"name": "'Buyer ' || n"})
	multiply(s, "billing_accounts", account.ID, 0, count, earlier(columns{"customer_id": customer, "family": own, "code": "'B' || n"}, "created_at", "bills_on", "due_at"))
	multiply(s, "plan_subscriptions", subscription, 0, count, earlier(columns{"customer_id": customer, "account_id": own}, "created_at", "anchor", "started_at", "renews_on"))
	multiply(s, "subscription_periods", s.Column("SELECT id FROM subscription_periods WHERE account_id = $1", account.ID)[0], 0, count,
		earlier(columns{"customer_id": customer, "account_id": own, "subscription_id": models{"it": subscription}.id("it", "n")},
			"starts_on", "ends_on", "usage_from", "usage_until", "planned_end", "charged_until"))
	s.Exec("UPDATE subscription_periods SET whole_days = ends_on - starts_on WHERE account_id < 'account_001'") // That month may have had another length.
	s.Exec("ANALYZE customers, billing_accounts, plan_subscriptions, subscription_periods")
}

func (r *rig) usage(b *testing.B) {
	r.provideData(b)
	server := r.serve(b, r.copyOf(b, "small"))
	subscribe(b, server, wallets, false)
	token := server.As("vendor").Token
	type event struct {
		Key      string `json:"key"`
		Meter    string `json:"meter"`
		Quantity string `json:"quantity"`
	}
	batch := func(random *rand.Rand) request {
		events, prefix := make([]event, batchSize), cryptorand.Text()
		for i := range events {
			events[i] = event{fmt.Sprint(prefix, i), "calls", "1"}
		}
		input := V{"accountID": id("account", random.IntN(wallets)), "events": events}
		return request{token, `mutation($input: RecordUsageInput!) { recordUsage(input: $input) { accepted } }`, V{"input": input}, having(`"accepted":500`, 1)}
	}
	server.Exec("CREATE TABLE plain_events (LIKE usage_events INCLUDING ALL); CREATE SEQUENCE plain_ids")
	all := inTurns(
		func() timings { return drive(b, []string{server.URL}, senders, turnLength, batch) },
		func() timings { return r.pgbench(b, server.DatabaseURL, "usage.sql", senders) })
	r.report("Usage events, in batches of 500", all[0].rateInWords(batchSize), "Plain INSERTs "+all[1].rateInWords(batchSize), "A third", all[0].rate() >= all[1].rate()/3)
}

func (r *rig) debits(b *testing.B) {
	r.provideData(b)
	server := r.serve(b, r.copyOf(b, "small"))
	subscribe(b, server, 2*wallets, false) // The peer has the second half.
	seller := server.As("vendor")
	for n := range 2 * wallets {
		Account{Client: seller, ID: id("account", n)}.TopUp("1000000")
	}
	debit := func(random *rand.Rand) request {
		input := Once(V{"accountID": id("account", random.IntN(wallets)), "amount": INR("1"), "description": "A call"})
		return request{seller.Token, `mutation($input: DebitWalletInput!) { debitWallet(input: $input) { kind } }`, V{"input": input}, having("DEBIT", 1)}
	}
	server.Exec("CREATE SEQUENCE plain_ids")
	all := inTurns(
		func() timings { return drive(b, []string{server.URL}, connections, turnLength, debit) },
		func() timings { return r.pgbench(b, server.DatabaseURL, "debit.sql", connections) })
	teleops.Succeeds(b, "ledger", "check", "--database-url", server.DatabaseURL)
	r.report("Wallet debits, 50 wallets", all[0].rateInWords(1), "Plain SQL "+all[1].rateInWords(1), "Half", all[0].rate() >= all[1].rate()/2)
}

// billingRun is timed from the first invoice to the last. Meanwhile the server also mails them, each with its PDF.
func (r *rig) billingRun(b *testing.B) {
	r.provideData(b)
	database := r.copyOf(b, "small")
	server := r.serve(b, database)
	subscribe(b, server, subscriptions, true)
	server = r.serve(b, database) // A server runs billing as it starts.
	const issued = " FROM invoices WHERE account_id < 'account_001'"
	for deadline := time.Now().Add(15 * time.Minute); server.Column("SELECT count(*)" + issued)[0] != fmt.Sprint(subscriptions); time.Sleep(time.Second) {
		require.False(b, time.Now().After(deadline), server.Log())
	}
	require.Equal(b, []string{fmt.Sprint(subscriptions, " 59000 59000")}, server.Column("SELECT concat_ws(' ', count(DISTINCT number), min(total_minor), max(total_minor))"+issued))
	var seconds float64
	require.NoError(b, server.Direct.QueryRowContext(b.Context(), "SELECT extract(epoch FROM max(created_at) - min(created_at))"+issued).Scan(&seconds))
	teleops.Succeeds(b, "ledger", "check", "--database-url", server.DatabaseURL)
	r.report("Billing run, 10,000 subscriptions of one seller", fmt.Sprintf("%.0f s", seconds), "", "60 s", seconds <= 60)
}
