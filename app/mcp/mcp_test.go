package mcp_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app/api"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/mcp"
	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

func send(c *Client, method string, params V, headers ...string) *Response {
	return c.Post(mcp.Path, V{"jsonrpc": "2.0", "id": 1, "method": method, "params": params}, append(headers, "Accept", "application/json, text/event-stream")...)
}

// call returns what a model is shown, and the code of a failure.
func call(t *testing.T, c *Client, tool string, arguments V) (gjson.Result, fault.Code) {
	t.Helper()
	response := send(c, "tools/call", V{"name": tool, "arguments": arguments})
	shown := gjson.Parse(response.Get("result.content.0.text").Str)
	require.True(t, shown.IsObject(), response.Body)
	if !response.Get("result.isError").Bool() {
		require.JSONEq(t, shown.Raw, response.Get("result.structuredContent").Raw)
		return shown, ""
	}
	require.NotEmpty(t, shown.Get("nextStep").Str)
	return shown, fault.Code(shown.Get("code").Str)
}

func ask(t *testing.T, c *Client, tool string, arguments V) gjson.Result {
	t.Helper()
	shown, code := call(t, c, tool, arguments)
	require.Empty(t, code, "%s: %s", tool, shown)
	return shown
}

func refused(t *testing.T, c *Client, tool string, arguments V, want fault.Code) gjson.Result {
	t.Helper()
	shown, code := call(t, c, tool, arguments)
	require.Equal(t, want, code, "%s: %s", tool, shown)
	return shown
}

func TestEveryToolAnswersAKeyWithItsPermissionAndNoOther(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	account := V{"accountID": vendor.NewAccount().ID}
	Account{Client: vendor, ID: account["accountID"].(string)}.Subscribe(s.Column("SELECT id FROM plans WHERE name = 'Monitoring'")[0])
	task := circle.NewTask(3)
	billing, tasks := []viewer.Permission{permission.BillingRead}, []viewer.Permission{permission.TasksRead}
	tools := map[string]struct {
		by         string
		needs      []viewer.Permission
		arguments  V
		path, want string
	}{
		"billing_status":        {"vendor", billing, account, "subscriptions.0.plan.name", "Monitoring"},
		"next_bill":             {"vendor", billing, account, "nextInvoice.subtotal", "7400.00 INR"},
		"usage":                 {"vendor", billing, account, "usage.0.meter.key", "callouts"},
		"plan_advice":           {"isp", billing, V{"limit": 1}, "items.#", "1"},
		"list_billing_accounts": {"vendor", billing, V{"text": "test buyer"}, "items.0.id", account["accountID"].(string)},
		"list_invoices":         {"vendor", billing, With(account, "direction", "SENT"), "totalCount", "1"},
		"get_invoice":           {"vendor", billing, V{"invoiceID": s.Column("SELECT id FROM invoices WHERE account_id = $1", account["accountID"])[0]}, "lines.0.amount", "7400.00 INR"},
		"list_credit_packs":     {"vendor", billing, account, "subscriptions.0.plan.terms.packs.0.offer", "alarms"},
		"find_tasks":            {"circle", tasks, V{"text": "test task"}, "items.0.id", task.ID},
		"task_progress":         {"circle", tasks, V{"taskID": task.ID}, "progress.pending", "3"},
		"project_progress":      {"circle", []viewer.Permission{permission.ProjectsRead, permission.TasksRead}, V{"projectID": circle.First("projects")}, "totalCount", "1"},
		"vendor_performance":    {"circle", tasks, V{"by": "CIRCLE", "from": "2020-01-01"}, "items.0.vendor.name", "Sample Infra"},
		"find_sites":            {"circle", []viewer.Permission{permission.SitesRead}, V{"text": " mp-bpl-001 "}, "items.0.code", "MP-BPL-001"},
		"find_subscribers":      {"isp", []viewer.Permission{permission.SubscribersRead}, V{"text": "subscriber@demo"}, "items.0.email", "subscriber@demo.example"},
	}
	ofSite := V{"siteID": task.SiteID, "status": "CREATED"}
	require.Equal(t, task.ID, ask(t, circle.NewKey(nil, permission.TasksRead, permission.SitesRead), "find_tasks", ofSite).Get("items.0.id").Str)
	stranger := s.As("outsider").NewKey(nil, permission.BillingRead, permission.TasksRead, permission.ProjectsRead, permission.SitesRead, permission.SubscribersRead)
	for _, name := range Strings(send(stranger, "tools/list", nil).Get("result.tools.#.name")) {
		if name == "buy_credit_pack" {
			continue
		}
		require.Contains(t, tools, name)
		tool := tools[name]
		require.Equal(t, tool.want, ask(t, s.As(tool.by).NewKey(V{"readOnly": true}, tool.needs...), name, tool.arguments).Get(tool.path).String(), name)
		refused(t, s.As(tool.by).NewKey(nil, permission.AuditRead), name, tool.arguments, fault.Forbidden)
		if shown, _ := call(t, stranger, name, tool.arguments); name != "plan_advice" { // That one is about its own account.
			require.NotEqual(t, tool.want, shown.Get(tool.path).String(), name)
		}
	}
}

func TestBuyingTakesItsOwnPermissionAndHappensOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor, payer := s.As("vendor"), s.NewVendor("payer")
	payer.Hire(vendor, "")
	account := vendor.AccountFor(payer.ID())
	account.Subscribe(s.Column("SELECT id FROM plans WHERE name = 'Monitoring'")[0])
	account.PayAll()
	account.TopUp("1000")
	order := V{"accountID": account.ID, "offer": "alarms", "count": 2, "idempotencyKey": "once"}
	all := []viewer.Permission{permission.BillingRead, permission.BillingPay, permission.MCPSpend}
	withoutSpend, withoutPay := payer.NewKey(nil, all[:2]...), payer.NewKey(nil, all[0], all[2])
	readOnly, buyer := payer.NewKey(V{"readOnly": true}, all...), payer.NewKey(nil, all...)
	s.WritesNothing(func() {
		require.Equal(t, "mcp.spend", refused(t, withoutSpend, "buy_credit_pack", order, fault.Forbidden).Get("details.permission").Str)
		refused(t, withoutPay, "buy_credit_pack", order, fault.Forbidden)
		refused(t, readOnly, "buy_credit_pack", order, fault.Forbidden)
	})
	invoice := ask(t, buyer, "buy_credit_pack", order)
	require.Equal(t, "PAID 180.00 INR", invoice.Get("status").Str+" "+invoice.Get("subtotal").Str)
	s.WritesNothing(func() {
		require.JSONEq(t, invoice.Raw, ask(t, buyer, "buy_credit_pack", order).Raw)
		refused(t, buyer, "buy_credit_pack", With(order, "count", 3), fault.Conflict)
	})
	require.EqualValues(t, 500, ask(t, buyer, "usage", V{"accountID": account.ID}).Get("credits.0.available").Int())
}

func TestListsArePagedAndWrongArgumentsAreAllNamed(t *testing.T) {
	t.Parallel()
	s := Start(t)
	key := s.As("circle").NewKey(nil, permission.TasksRead)
	for _, tool := range []string{"find_tasks", "vendor_performance"} {
		var rows []string
		for page := (gjson.Result{}); rows == nil || page.Get("nextCursor").Exists(); {
			page = ask(t, key, tool, V{"limit": 1, "after": page.Get("nextCursor").Str})
			rows = append(rows, page.Get("items.0").Raw)
		}
		require.Greater(t, len(rows), 1)
		require.JSONEq(t, ask(t, key, tool, V{"limit": 50}).Get("items").Raw, "["+strings.Join(rows, ",")+"]")
		refused(t, key, tool, V{"after": "nonsense"}, fault.InvalidInput)
	}
	shown := refused(t, key, "vendor_performance", V{"limit": 51, "from": "2026-02-30", "by": "COLOUR", "size": 1}, fault.InvalidInput)
	require.Equal(t, []string{"by", "from", "limit", `"size"`}, Strings(shown.Get("fields.#.path")))
	refused(t, key, "task_progress", nil, fault.InvalidInput)
	require.Zero(t, ask(t, key, "find_tasks", V{"overdue": true, "status": "APPROVED"}).Get("totalCount").Int())
}

func TestItTakesOnlyAKeyAndKeepsThatKeysLimits(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	require.Equal(t, http.StatusUnauthorized, send(s.Anonymous(), "tools/list", nil).Status)
	require.Equal(t, http.StatusForbidden, send(circle, "tools/list", nil).Status)
	limited := circle.NewKey(V{"registeredOnly": true}, permission.SitesRead)
	require.Equal(t, http.StatusForbidden, send(limited, "tools/list", nil, "Origin", "https://elsewhere.example").Status)
	limited.Post(mcp.Path, []V{{}}).Fails(fault.InvalidInput)
	send(limited, "tools/list", V{"padding": strings.Repeat("x", 1<<20)}).Fails(fault.LimitExceeded)

	refused(t, limited, "find_sites", nil, fault.Forbidden)
	operations, err := mcp.Operations(false)
	require.NoError(t, err)
	registered, err := registry.Open(t.Context(), s.Services.DB, api.Parse)
	require.NoError(t, err)
	_, err = registered.Push(t.Context(), operations, false)
	require.NoError(t, err)
	ask(t, limited, "find_sites", nil)

	slow := circle.NewKey(V{"requestsPerMinute": 1}, permission.SitesRead)
	ask(t, slow, "find_sites", nil)
	send(slow, "tools/list", nil).Fails(fault.RateLimited)
}
