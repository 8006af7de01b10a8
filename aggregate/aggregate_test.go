package aggregate_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/permission"
)

func by(groupings ...string) V { return V{"by": groupings} }

// counts returns "value count" for each group of a question with one grouping.
func counts(c *Client, field string, arguments V) []string {
	groups := []string{}
	for _, group := range c.Ask(field, arguments, "keys { value } count").OK().Array() {
		groups = append(groups, textOf(group.Get("keys.0.value"))+" "+group.Get("count").String())
	}
	return groups
}

func inAccounts(accounts ...Account) V {
	var ids []string
	for _, account := range accounts {
		ids = append(ids, account.ID)
	}
	return V{"where": V{"hasAccountWith": V{"idIn": ids}}}
}

// copyRow adds copies of a row, past both walls. The changes are arguments of jsonb_build_object, in which n counts from 1.
func copyRow(s *Server, table, id string, copies int, changes string) {
	s.Exec(fmt.Sprintf(`INSERT INTO %[1]s SELECT (jsonb_populate_record(r, jsonb_build_object('id', left(id, -8) || lpad(n::text, 8, '0'), %[2]s))).*
		FROM %[1]s r, generate_series(1, $2) n WHERE id = $1`, table, changes), id, copies)
}

func TestHiddenRowsAreOneGroupWithNoID(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	first, second := owner.NewTask(2), owner.NewTask(3)
	require.Equal(t, []string{first.SiteID + " 2", second.SiteID + " 3"}, counts(owner, "verificationAggregates", by("SITE")))

	blind := owner.NewColleague("blind", permission.TasksRead)
	require.False(t, blind.Sees(first.SiteID))
	require.Equal(t, []string{null + " 5"}, counts(blind, "verificationAggregates", by("SITE")))
	require.Equal(t, []string{null + " 2", null + " 3"}, counts(blind, "verificationAggregates", by("SITE", "TASK")))
	require.Empty(t, counts(blind, "verificationAggregates", With(by("TASK"), "where", V{"hasSiteWith": V{"id": first.SiteID}})))
}

func TestHiddenIDsDoNotOrderTheGroups(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	olderSite := owner.NewSite()
	older, newer := owner.NewTask(1), owner.NewTaskAt(olderSite, 1)
	tasks := func(c *Client) []string {
		return Strings(c.Ask("verificationAggregates", by("SITE", "TASK"), "keys { value }").OK().Get("#.keys.1.value"))
	}
	require.Equal(t, []string{newer.ID, older.ID}, tasks(owner))
	require.Equal(t, []string{older.ID, newer.ID}, tasks(owner.NewColleague("blind", permission.TasksRead)))
}

func TestACircleDoesNotLearnWhoHoldsItsTaskFurtherDown(t *testing.T) {
	t.Parallel()
	s := Start(t)
	question := With(by("TEAM"), "where", V{"id": s.SendToCrew(s.As("circle").NewTask(1)).ID})
	require.Equal(t, []string{s.As("crew").Team() + " 1"}, counts(s.As("crew"), "taskAggregates", question))
	require.Equal(t, []string{null + " 1"}, counts(s.As("circle"), "taskAggregates", question))
	require.Empty(t, counts(s.As("outsider"), "taskAggregates", question))
}

func TestTheLimitCountsOnlyTheGroupsThatTheCallerWouldGet(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	task := owner.NewTask(1)
	copyRow(s, "sites", task.SiteID, relay.MaxGroups, "'code', n::text")
	copyRow(s, "verifications", task.Items[0], relay.MaxGroups, "'site_id', left(site_id, -8) || lpad(n::text, 8, '0')")
	s.Exec("ANALYZE sites, verifications")

	details := owner.Ask("verificationAggregates", by("SITE")).Fails(fault.LimitExceeded).Get("extensions.details")
	require.JSONEq(t, `{"limit": "groups", "maximum": 5000}`, details.Raw)
	require.Len(t, counts(owner, "verificationAggregates", With(by("SITE"), "where", V{"not": V{"id": task.Items[0]}})), relay.MaxGroups)
	require.Equal(t, []string{null + " 5001"}, counts(owner.NewColleague("blind", permission.TasksRead), "verificationAggregates", by("SITE")))
}

func TestCurrenciesAreNeverAddedTogether(t *testing.T) {
	t.Parallel()
	s := Start(t)
	seller := s.NewVendor("seller")
	rupees, yen := seller.NewAccount(), seller.NewAccount(V{"settings": V{"currency": "JPY"}})
	rupees.Must("createInvoice", OneOff("10.25"))
	yen.Must("createInvoice", OneOff("700"))
	rupees.PayAll()
	yen.PayAll()
	rupees.Must("createInvoice", OneOff("5.50"))

	require.Equal(t, []string{"2 15.75 INR 5.50 INR", "1 700 JPY 0 JPY"},
		seller.Rows("invoiceAggregates", inAccounts(rupees, yen), "count", "total.amount", "total.currency", "due.amount", "due.currency"))
	require.Equal(t, []string{"1 10.25 INR", "1 700 JPY"},
		seller.Rows("paymentAggregates", With(inAccounts(rupees, yen), "by", []string{"METHOD"}), "count", "amount.amount", "amount.currency"))
}

func TestADraftCountsForItsSellerOnly(t *testing.T) {
	t.Parallel()
	s := Start(t)
	seller, payer := s.NewVendor("seller"), s.NewVendor("payer")
	payer.Hire(seller, "")
	account := seller.AccountFor(payer.ID())
	account.Must("createInvoice", OneOff("100"))
	account.Must("createInvoice", With(OneOff("20"), "issue", false))

	require.Equal(t, []string{"2 120.00 100.00"}, seller.Rows("invoiceAggregates", inAccounts(account), "count", "total.amount", "due.amount"))
	require.Equal(t, []string{"1 100.00 100.00"}, payer.Rows("invoiceAggregates", inAccounts(account), "count", "total.amount", "due.amount"))
}

func TestASumTooLargeForMoneyIsRefused(t *testing.T) {
	t.Parallel()
	s := Start(t)
	account := s.NewVendor("seller").NewAccount()
	account.Must("createInvoice", OneOff("1"))
	account.PayAll()
	copyRow(s, "payments", account.Last("payments"), 2, "'amount_minor', 5000000000000000000")

	failure := account.Ask("paymentAggregates", inAccounts(account), "amount { amount }").Fails(fault.LimitExceeded)
	require.Equal(t, "sum", failure.Get("extensions.details.limit").Str)
}

func TestMetersAreNeverAddedTogether(t *testing.T) {
	t.Parallel()
	s := Start(t)
	seller := s.NewVendor("seller")
	account := seller.NewAccount()
	account.Subscribe(seller.Sell(PriceList("metered", "meters: [{key: calls, name: Calls, aggregation: SUM}, {key: hours, name: Hours, aggregation: SUM}]"))["metered"])
	account.Use(Event("hours", "0.1"), Event("calls", "7"), Event("hours", "0.2")).OK()

	require.Equal(t, []string{"calls 1 7", "hours 2 0.3"}, seller.Rows("usageEventAggregates", inAccounts(account), "meter", "count", "quantity"))
}

func TestDaysAndMonthsAreThoseOfTheTimeZone(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	// India's February starts at 18:30 UTC. Berlin is one hour ahead in January, and two in July.
	for _, due := range []string{"2099-01-31T18:29:59Z", "2099-01-31T18:30:00Z", "2099-01-31T22:30:00Z", "2099-07-31T22:30:00Z"} {
		owner.NewTaskWith(owner.NewSite(), V{"dueAt": due, "checklist": []V{{"equipment": "Card"}}})
	}
	in := func(zone string) []string {
		return counts(owner, "taskAggregates", With(by("DUE_MONTH"), "timeZone", zone))
	}

	require.Equal(t, []string{"2099-01 3", "2099-07 1"}, counts(owner, "taskAggregates", by("DUE_MONTH")))
	require.Equal(t, []string{"2099-01 1", "2099-02 2", "2099-08 1"}, in("Asia/Kolkata"))
	require.Equal(t, []string{"2099-01 3", "2099-08 1"}, in("Europe/Berlin"))
}

func TestWrongArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	for _, zone := range []string{"", "Local", "CET", "+05:30", "Asia/Nowhere", "Asia//Kolkata", "Asia/Kolkata'"} {
		circle.Ask("taskAggregates", With(by("CREATED_MONTH"), "timeZone", zone)).FailsAt(fault.InvalidInput, "timeZone")
	}
	circle.Ask("taskAggregates", by("STATUS", "KIND", "STATUS")).FailsAt(fault.InvalidInput, "by")
	circle.Ask("taskAggregates", With(by("STATUS", "KIND", "TEAM", "HOLDER"), "timeZone", "IST")).FailsAt(fault.InvalidInput, "by", "timeZone")
}

func TestGroupingsLeaveAFilterAllItsEdges(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	withEdges := func(edges int) *Response {
		either := []V{}
		for range edges {
			either = append(either, V{"hasSiteWith": V{}})
		}
		return circle.Ask("verificationAggregates", With(by("SITE", "TASK", "MODEL"), "where", V{"or": either}))
	}
	require.NotEmpty(t, withEdges(relay.MaxEdgeFilters).OK().Array())
	withEdges(relay.MaxEdgeFilters + 1).Fails(fault.LimitExceeded)
}

func TestStatementsDoNotGrowWithTheGroups(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	statements := func(groups int) []string {
		const query = `{ verificationAggregates(by: [SITE, TASK]) { count keys { node { ... on Site { code } ... on Task { holder { name } } } } } }`
		owner.Query(query) // The first request may also load the caller's rights.
		return WithoutCallerChanges(s.Statements(func() { require.Len(t, owner.Query(query).Get("verificationAggregates").Array(), groups) }))
	}
	owner.NewTask(1)
	few := statements(1)
	require.Len(t, few, 5, "the sign-in, the groups, their sites, their tasks and those tasks' holders")
	for range 5 {
		owner.NewTask(2)
	}
	require.Len(t, statements(6), len(few))
}
