package apptest

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/billing/catalog"
	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/system"
)

// India is the zone that accounts have by default.
var India = time.FixedZone("IST", 5*3600+1800)

func (s *Server) withClock(ctx context.Context) context.Context {
	if ahead := s.ahead.Load(); ahead != 0 {
		return clock.At(ctx, time.Now().Add(time.Duration(ahead)))
	}
	return ctx
}

// At reads "2031-01-31", which is 10:00 in India, or "2031-01-31 23:59".
func At(moment string) time.Time {
	at, err := time.ParseInLocation("2006-01-02 15:04", (moment + " 10:00")[:16], India)
	if err != nil {
		panic(err)
	}
	return at
}

// SetClock has billing take it to be that moment, from which time runs on. The sample's accounts are left out of the run from then on.
func (s *Server) SetClock(moment string) {
	s.t.Helper()
	if s.ahead.Swap(int64(time.Until(At(moment)))) == 0 {
		s.Exec("UPDATE billing_accounts SET due_at = NULL")
	}
}

// RunBilling is the scheduled run, at the server's time.
func (s *Server) RunBilling() {
	s.t.Helper()
	assert.NoError(s.t, s.Services.Billing.Run(s.withClock(s.t.Context())))
}

// RunOn sets the clock, and requires that the run then fails on no account.
func (s *Server) RunOn(moment string) {
	s.t.Helper()
	s.SetClock(moment)
	s.RunBilling()
	require.Empty(s.t, s.Column("SELECT failure FROM billing_accounts WHERE failure IS NOT NULL"), s.Log()[max(len(s.Log())-600, 0):])
}

// RequireBalanced runs the ledger's check.
func (s *Server) RequireBalanced() {
	s.t.Helper()
	report, err := ledger.Check(system.Context(context.WithoutCancel(s.t.Context())), s.Services.DB)
	require.NoError(s.t, err)
	require.Empty(s.t, report.Mismatches)
}

// Once returns the input with an idempotency key, unless it has one.
func Once(input V) V {
	if input["idempotencyKey"] != nil {
		return input
	}
	return With(input, "idempotencyKey", rand.Text())
}

// INR is a MoneyInput.
func INR(amount string) V { return V{"amount": amount, "currency": "INR"} }

// Party is one that is registered for GST in a state.
func Party(name, state string) V {
	start := state + "TESXT0000T1Z"
	return V{"name": name, "address": "1 Test Road", "city": "Test Town", "postalCode": "400000", "gstin": start + string(tax.CheckCharacter(start))}
}

// UnderGST registers the seller in Madhya Pradesh.
func (c *Client) UnderGST() *Client {
	c.t.Helper()
	c.Mutate("setSellerSettings", V{"details": Party("Test Seller", "23"), "sac": "998314"}).OK()
	return c
}

// Sell applies a price list, or the example of that name, and returns its plans' ids by their keys.
func (c *Client) Sell(list string) map[string]string {
	c.t.Helper()
	file, err := catalog.Examples.ReadFile("examples/" + list + ".yaml")
	if err != nil {
		file = []byte(list)
	}
	plans := map[string]string{}
	for _, change := range c.Upload("applyPriceList", V{}, file, "planKey plan { id }").OK().Array() {
		plans[change.Get("planKey").Str] = change.Get("plan.id").Str
	}
	return plans
}

// PriceList is one product with public plans in rupees. Its arguments are their keys and their terms, in turn.
func PriceList(keysAndTerms ...string) string {
	var plans []string
	for pair := range slices.Chunk(keysAndTerms, 2) {
		plans = append(plans, fmt.Sprintf("{key: %[1]s, name: %[1]s, visibility: PUBLIC, currency: INR, terms: {%s}}", pair[0], pair[1]))
	}
	return "products: [{key: test, name: Test, plans: [" + strings.Join(plans, ", ") + "]}]"
}

// Account is a billing account, as its seller or its payer works on it.
type Account struct {
	*Client
	ID string
}

// NewAccount opens one in rupees for a new customer, whose mailbox is "buyer". The input may say more.
func (c *Client) NewAccount(more ...V) Account {
	c.t.Helper()
	input := V{"customerID": c.Create("createCustomer", V{"name": "Test Buyer", "email": sample.Email("buyer")}), "settings": V{"currency": "INR"}}
	for _, fields := range more {
		maps.Copy(input, fields)
	}
	return Account{c, c.Create("openBillingAccount", input)}
}

// AccountFor opens one in rupees for a tenant.
func (c *Client) AccountFor(payerID string) Account {
	c.t.Helper()
	return Account{c, c.Create("openBillingAccount", V{"payerID": payerID, "settings": V{"currency": "INR"}})}
}

// OwnAccount returns the first in which the client's tenant pays.
func (c *Client) OwnAccount() Account {
	c.t.Helper()
	return Account{c, c.server.Column("SELECT id FROM billing_accounts WHERE payer_id = $1 ORDER BY id", c.ID())[0]}
}

// By returns the same account, for another caller.
func (a Account) By(c *Client) Account { return Account{c, a.ID} }

// Step posts a mutation, with the account's id and a new idempotency key where its input has a place for them.
func (a Account) Step(name string, input V, selection ...string) *Response {
	a.t.Helper()
	takes := graph.Schema().Types[graph.Schema().Mutation.Fields.ForName(name).Arguments.ForName("input").Type.Name()].Fields
	if takes.ForName("accountID") != nil {
		input = With(input, "accountID", a.ID)
	}
	if takes.ForName("idempotencyKey") != nil {
		input = Once(input)
	}
	return a.Mutate(name, input, selection...)
}

// Must is Step for one that must succeed. It returns the id.
func (a Account) Must(name string, input V) string {
	a.t.Helper()
	return a.Step(name, input).OK().Get("id").Str
}

// Subscribe returns the subscription's id.
func (a Account) Subscribe(planID string) string {
	a.t.Helper()
	return a.Must("subscribe", V{"planID": planID})
}

// Update changes its settings.
func (a Account) Update(input V) *Response {
	a.t.Helper()
	return a.Call("updateBillingAccount", V{"id": a.ID, "input": input})
}

// Receipt is money that came by bank transfer.
func Receipt(rupees string) V { return V{"amount": INR(rupees), "method": "BANK_TRANSFER"} }

// Claim is the input for saying that an invoice was paid by bank transfer.
func Claim(invoiceID, rupees string) V {
	return V{"invoiceID": invoiceID, "amount": INR(rupees), "method": "BANK_TRANSFER", "reference": "UTR-1", "proof": []byte("%PDF-1.4 a receipt")}
}

// TopUp records rupees for the wallet.
func (a Account) TopUp(rupees string) {
	a.t.Helper()
	a.Must("topUpWallet", Receipt(rupees))
}

// PayAll records a payment for each unpaid invoice.
func (a Account) PayAll() {
	a.t.Helper()
	for _, inv := range a.Node(a.ID, "invoices(where: {status: ISSUED}) { nodes { id due { amount currency } } }").Get("invoices.nodes").Array() {
		a.Must("recordPayment", V{"invoiceID": inv.Get("id").Str, "amount": inv.Get("due").Value(), "method": "CASH"})
	}
}

// OneOff is the input for an invoice of one line, which is issued at once.
func OneOff(amount string) V {
	return V{"lines": []V{{"description": "Work", "unitAmount": amount}}, "issue": true}
}

// Event is a use with a key of its own.
func Event(meter, quantity string) V {
	return V{"key": rand.Text(), "meter": meter, "quantity": quantity}
}

// Use records events.
func (a Account) Use(events ...V) *Response {
	a.t.Helper()
	return a.Step("recordUsage", V{"events": events}, "accepted duplicates warnings { used limit }")
}

// Show returns values at paths such as "wallet.amount", with a space between them.
func (c *Client) Show(id string, paths ...string) string {
	c.t.Helper()
	return pick(c.Node(id, selectionOf(paths)), paths)
}

// Is is Show for the account itself.
func (a Account) Is(paths ...string) string {
	a.t.Helper()
	return a.Show(a.ID, paths...)
}

// Each is Show for each row of one of the account's lists, oldest first.
func (a Account) Each(list string, paths ...string) []string {
	a.t.Helper()
	rows := []string{}
	for _, row := range a.Node(a.ID, "list: "+list+"(first: 200) { nodes { "+selectionOf(paths)+" } }").Get("list.nodes").Array() {
		rows = append(rows, pick(row, paths))
	}
	return rows
}

// Rows is Show for each item of a query's list.
func (c *Client) Rows(query string, arguments V, paths ...string) []string {
	c.t.Helper()
	rows := []string{}
	for _, row := range c.Ask(query, arguments, selectionOf(paths)).OK().Array() {
		rows = append(rows, pick(row, paths))
	}
	return rows
}

// Last returns the id of the newest row of one of the account's lists.
func (a Account) Last(list string) string {
	a.t.Helper()
	all := a.Each(list, "id")
	require.NotEmpty(a.t, all, list)
	return all[len(all)-1]
}

func selectionOf(paths []string) (selection string) {
	for _, path := range paths {
		steps := strings.Split(strings.ReplaceAll(path, ".#", ""), ".")
		selection += strings.Join(steps, " { ") + strings.Repeat(" }", len(steps)-1) + " "
	}
	return selection
}

func pick(row gjson.Result, paths []string) string {
	var values []string
	for _, path := range paths {
		if value := row.Get(path); value.IsArray() {
			values = append(values, strings.Join(Strings(value), "+"))
		} else {
			values = append(values, cmp.Or(value.String(), "-"))
		}
	}
	return strings.Join(values, " ")
}
