package webhooks_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/permission"
)

// This calls the rule alone, and dials nothing.
func TestOnlyPublicAddressesAndAllowedNetworksPass(t *testing.T) {
	t.Parallel()
	allowed := []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}
	for want, addresses := range map[bool]string{
		true: "203.0.113.7 2001:db8::7 ::ffff:203.0.113.7 10.1.2.3 ::ffff:10.1.2.3",
		false: "127.0.0.1 127.9.9.9 ::1 ::ffff:127.0.0.1 0.0.0.0 0.1.2.3 :: 10.2.0.1 172.16.0.1 192.168.0.1 169.254.0.1 fe80::1%eth0 fd00::1 100.64.0.1 " +
			"224.0.0.1 255.255.255.255 64:ff9b::7f00:1 2002:7f00:1:: ::7f00:1",
	} {
		for address := range strings.FieldsSeq(addresses) {
			require.Equal(t, want, webhooks.MayDial(netip.MustParseAddr(address), allowed), address)
		}
	}
}

type post struct {
	header http.Header
	body   string
}

// receiver is a tenant's server, on loopback.
type receiver struct {
	*httptest.Server
	status     atomic.Int32
	mu         sync.Mutex
	posts      []post
	id, secret string
}

func listen(t *testing.T, c *Client, events ...string) *receiver {
	t.Helper()
	r := &receiver{}
	r.status.Store(http.StatusNoContent)
	r.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		r.mu.Lock()
		defer r.mu.Unlock()
		r.posts = append(r.posts, post{request.Header, string(body)})
		w.Header().Set("Location", r.URL+"/elsewhere")
		w.WriteHeader(int(r.status.Load()))
	}))
	t.Cleanup(r.Close)
	created := c.Mutate("createWebhookEndpoint", V{"url": r.URL, "events": events}, "secret endpoint { id }").OK()
	r.id, r.secret = created.Get("endpoint.id").Str, created.Get("secret").Str
	return r
}

// got returns a path of each post, sorted, once its signature is verified.
func (r *receiver) got(t *testing.T, path string) (values []string) {
	t.Helper()
	verifier, err := standard.NewWebhook(r.secret)
	require.NoError(t, err)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, p := range r.posts {
		require.NoError(t, verifier.Verify([]byte(p.body), p.header))
		values = append(values, gjson.Get(p.body, path).String())
	}
	slices.Sort(values)
	return values
}

func allowLoopback(s *app.Settings) {
	s.WebhookNetworks = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
}

func startWithLoopback(t *testing.T) *Server {
	t.Helper()
	return Start(t, Options{Settings: allowLoopback})
}

func TestLoopbackIsRefusedAtDialTimeUnlessAllowed(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	for _, address := range []string{"http://127.0.0.1:1/", "http://LocalHost:1/", "http://[::1]:1/"} {
		circle.Call("createWebhookEndpoint", V{"input": V{"url": address, "events": []string{"TASK_CREATED"}}}).FailsAt(fault.InvalidInput, "url")
	}
	// A name may lead there too. A server that allows loopback stands in for the time when it led elsewhere.
	r := listen(t, Start(t, Options{DatabaseURL: s.DatabaseURL, Settings: allowLoopback}).As("circle"), "TASK_CREATED")
	circle.NewTask(1)
	s.WorkJobs()
	require.Empty(t, r.got(t, "type"))
	require.Contains(t, circle.Show(circle.First("webhookDeliveries"), "attempts.#.failure"), "the operator has not allowed that network")
}

func TestEachPartyGetsItsOwnEventsSigned(t *testing.T) {
	t.Parallel()
	s := startWithLoopback(t)
	receivers := map[string]*receiver{}
	for _, who := range []string{"corporate", "vendor", "crew", "backup"} {
		receivers[who] = listen(t, s.As(who), "TASK_CREATED", "TASK_DONE", "TASK_APPROVED", "INVOICE_ISSUED", "INVOICE_PAID", "PAYMENT_RECEIVED")
	}
	task := s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
	for _, reviewer := range []string{"subvendor", "vendor", "circle"} {
		s.As(reviewer).Create("approveTask", task.Input())
	}
	s.WorkJobs()
	Account{Client: s.As("crew"), ID: s.As("crew").First("billingAccounts")}.PayAll()
	s.WorkJobs()
	for who, want := range map[string][2]string{
		"corporate": {"invoice.issued task.approved task.created task.done", "50000.00"},
		"vendor":    {"invoice.issued invoice.issued task.approved task.done", "12500.00 50000.00"},
		"crew":      {"invoice.issued invoice.paid payment.received task.approved task.done", "1875.00 1875.00"},
		"backup":    {},
	} {
		require.Equal(t, want[0], strings.Join(receivers[who].got(t, "type"), " "), who)
		require.Equal(t, want[1], strings.TrimSpace(strings.Join(receivers[who].got(t, "data.subtotal.amount"), " ")), who)
	}
	require.NotContains(t, strings.Join(receivers["crew"].got(t, "@this"), ""), s.As("circle").ID())
}

func TestDeliveryIsRetriedLoggedAndReplayed(t *testing.T) {
	t.Parallel()
	s := startWithLoopback(t)
	circle := s.As("circle")
	r := listen(t, circle, "TASK_CREATED")
	r.status.Store(http.StatusTemporaryRedirect)
	circle.NewTask(1)
	id := circle.First("webhookDeliveries")
	stop, err := s.Services.DB.StartJobs(t.Context())
	require.NoError(t, err)
	until := func(status string) {
		Eventually(t, func() bool {
			s.Exec("UPDATE river_job SET state = 'available', scheduled_at = now() WHERE state = 'scheduled' AND kind = 'deliver_webhook'")
			return circle.Show(id, "status") == status
		})
	}
	Eventually(t, func() bool { return circle.Show(id, "attempts.#.httpStatus") != "" })
	s.Exec("UPDATE webhook_deliveries SET tries = 9 WHERE id = $1", id)
	until("FAILED")
	require.Equal(t, "307+307", circle.Show(id, "attempts.#.httpStatus"))
	require.Len(t, r.got(t, "type"), 2, "no redirect is followed")

	r.status.Store(http.StatusOK)
	rotated := circle.Call("rotateWebhookSecret", V{"id": r.id}, "secret").OK().Get("secret").Str
	circle.Call("replayWebhookDelivery", V{"id": id}).OK()
	until("DELIVERED")
	require.Len(t, slices.Compact(r.got(t, "@this")), 1, "the body is the same, and the old secret still signs")
	verifier, err := standard.NewWebhook(rotated)
	require.NoError(t, err)
	require.NoError(t, verifier.Verify([]byte(r.posts[2].body), r.posts[2].header))
	require.Equal(t, id, r.posts[2].header.Get("Webhook-Id"))

	r.status.Store(http.StatusGone)
	circle.Call("replayWebhookDelivery", V{"id": id}).OK()
	until("FAILED")
	require.NoError(t, stop())
	require.Equal(t, "false", circle.Show(r.id, "enabled"))
	require.Empty(t, s.As("operator").Query("{ failedJobs { kind } }").Get("failedJobs").Array())
}

func TestEndpointIsNoWayRoundAPermission(t *testing.T) {
	t.Parallel()
	s := startWithLoopback(t)
	vendor := s.As("backup")
	r := listen(t, vendor, "INVOICE_ISSUED")
	vendor.NewAccount().Must("createInvoice", OneOff("5"))
	clerk, delivery := vendor.NewColleague("clerk", permission.WebhooksManage, permission.TasksRead), vendor.First("webhookDeliveries")
	clerk.Mutate("createWebhookEndpoint", V{"url": r.URL, "events": []string{"INVOICE_PAID"}}).Fails(fault.Forbidden)
	clerk.Call("updateWebhookEndpoint", V{"id": r.id, "input": V{"url": r.URL + "/own", "events": []string{"TASK_DONE"}}}).Fails(fault.Forbidden)
	clerk.Call("replayWebhookDelivery", V{"id": delivery}).Fails(fault.Forbidden)
	require.Equal(t, "-", clerk.Show(delivery, "payload"))
	require.Contains(t, vendor.Show(delivery, "payload"), `"total":{"amount":"5.00","currency":"INR"}`)
	clerk.Mutate("createWebhookEndpoint", V{"url": "no address", "events": []string{}}).FailsAt(fault.InvalidInput, "url", "events")
}
