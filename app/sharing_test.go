package app_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// stallSites makes every read of sites wait in PostgreSQL, as a slow query would.
func stallSites(s *Server) (release func()) {
	return s.Hold("LOCK TABLE sites IN ACCESS EXCLUSIVE MODE")
}

// inBackground makes so many calls at once. The returned function waits for their codes.
func inBackground(calls int, call func(i int) *Response) (codes func() []fault.Code) {
	done := make(chan []fault.Code, 1)
	go func() { done <- AtOnce(calls, call) }()
	return func() []fault.Code { return <-done }
}

func waitForQueue(t *testing.T, s *Server, holding, waiting int) {
	t.Helper()
	Eventually(t, func() bool {
		forConnection, _ := s.Services.DB.Waiting()
		return s.BlockedInDatabase() == holding && forConnection == waiting
	})
}

const sitesInAll = "{ sites(first: 0) { totalCount } }"

func TestConcurrentSlowQueriesOfOneTenantLeaveConnectionsForOthers(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 20})
	circle, manager, vendor, provider := s.As("circle"), s.As("manager"), s.As("vendor"), s.NewISP("owner")
	release := stallSites(s)

	var aliases strings.Builder
	for i := range 24 {
		fmt.Fprintf(&aliases, "a%d: sites(first: 1) { nodes { id } } ", i)
	}
	wide := inBackground(1, func(int) *Response { return circle.Do("{" + aliases.String() + "}") })
	waitForQueue(t, s, 4, 0)
	manager.Query("{ members(first: 1) { nodes { id } } }")

	burst := inBackground(30, func(int) *Response { return circle.Do(sitesInAll) })
	waitForQueue(t, s, 7, 27)
	vendor.Query("{ members(first: 1) { nodes { id } } }")
	require.Equal(t, http.StatusUnauthorized, provider.Packet("authorize", V{"User-Name": "nobody"}).Status)
	require.Equal(t, http.StatusOK, s.Anonymous().Send(http.MethodGet, "/readyz", nil).Status)

	release()
	require.Equal(t, make([]fault.Code, 31), slices.Concat(wide(), burst()), "those who waited are answered")
}

func TestRADIUSAndReadinessOutlastConcurrentStallsOfManyTenants(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 10})
	provider := s.NewISP("owner")
	tenants := []*Client{s.As("circle"), s.As("vendor"), s.As("subvendor")}
	release := stallSites(s)
	var bursts []func() []fault.Code
	for i, held := range []int{4, 6, 7} {
		calls := []int{4, 2, 1}[i]
		bursts = append(bursts, inBackground(calls, func(int) *Response { return tenants[i].Do(sitesInAll) }))
		waitForQueue(t, s, held, 0)
	}
	bursts = append(bursts, inBackground(5, func(int) *Response { return tenants[0].Do(sitesInAll) }))
	waitForQueue(t, s, 7, 5)

	require.Equal(t, http.StatusUnauthorized, provider.Packet("authorize", V{"User-Name": "nobody"}).Status)
	require.Equal(t, http.StatusOK, s.Anonymous().Send(http.MethodGet, "/readyz", nil).Status)
	release()
	for _, codes := range bursts {
		require.Subset(t, []fault.Code{""}, codes())
	}
}

func TestOnlyATenantWhoseQueueIsFullIsTurnedAway(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(own *app.Settings) { own.TenantQueue = 6 }})
	circle, vendor := s.As("circle"), s.As("vendor")
	release := stallSites(s)
	burst := inBackground(6, func(int) *Response { return circle.Do(sitesInAll) })
	waitForQueue(t, s, 4, 2)

	refused := circle.Do(sitesInAll)
	require.Equal(t, "QUEUE_FULL", refused.Fails(fault.RateLimited).Get("extensions.reason").Str)
	require.Equal(t, http.StatusTooManyRequests, refused.Status)
	require.Equal(t, "5", refused.Header.Get("Retry-After"))
	vendor.Query("{ members(first: 1) { nodes { id } } }")

	release()
	require.Equal(t, make([]fault.Code, 6), burst())
	circle.Query(sitesInAll)
}

func TestACancelledRequestStopsItsSQL(t *testing.T) {
	t.Parallel()
	s := Start(t)
	request := s.As("circle").Request(http.MethodPost, "/graphql", strings.NewReader(`{"query": "`+sitesInAll+`"}`), "Content-Type", "application/json")
	defer stallSites(s)()
	ctx, cancel := context.WithCancel(t.Context())
	go abandon(request.WithContext(ctx))
	waitForQueue(t, s, 1, 0)
	cancel()
	waitForQueue(t, s, 0, 0)
}

// abandon sends a request whose answer nobody waits for.
func abandon(request *http.Request) {
	response, err := http.DefaultClient.Do(request)
	if err == nil {
		_ = response.Body.Close()
	}
}

func TestConcurrentDebitsWaitForTheirLockWithoutConnections(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor := s.As("vendor")
	account := vendor.NewAccount()
	account.TopUp("100")
	release := s.Hold("SELECT pg_advisory_xact_lock(hashtextextended('billing ' || family, 0)) FROM billing_accounts WHERE id = $1", account.ID)

	const debits = 20
	codes := inBackground(debits, func(int) *Response {
		return account.Step("debitWallet", V{"amount": INR("1"), "description": "A call"})
	})
	Eventually(t, func() bool {
		_, forLock := s.Services.DB.Waiting()
		return forLock == debits && s.BlockedInDatabase() == 0
	})
	require.Equal(t, "100.00", account.Is("wallet.amount"), "the same tenant can still read")

	release()
	require.Equal(t, make([]fault.Code, debits), codes())
	require.Equal(t, "80.00", account.Is("wallet.amount"))
	s.RequireBalanced()
}

// stallUpload begins an upload of 24 MB, and returns when the server has taken half of it.
func stallUpload(t *testing.T, c *Client) (breakOff func()) {
	t.Helper()
	var start bytes.Buffer
	form := multipart.NewWriter(&start)
	file, err := form.CreateFormFile("0", "photo.jpg")
	require.NoError(t, err)
	_, err = file.Write(make([]byte, 12e6))
	require.NoError(t, err)

	body, sender := io.Pipe()
	request := c.Request(http.MethodPost, "/graphql", body, "Content-Type", form.FormDataContentType())
	request.ContentLength = 24e6
	go abandon(request)
	_, err = sender.Write(start.Bytes())
	require.NoError(t, err)
	return func() { _ = sender.CloseWithError(io.ErrClosedPipe) }
}

func TestATenantsUnfinishedUploadsLeaveRoomForOthers(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(own *app.Settings) { own.UploadMegabytes = 100 }})
	circle, other := s.As("circle"), s.As("isp")
	preview := func(c *Client) *Response {
		return c.Upload("previewImport", V{"kind": "SITES"}, []byte("Site ID,Lat,Long\nA,23,77\n"), "__typename")
	}
	breakOffFirst, breakOffSecond := stallUpload(t, circle), stallUpload(t, circle)
	defer breakOffSecond()

	preview(other).OK()
	breakOffThird := stallUpload(t, other)
	defer breakOffThird()
	refused := preview(circle)
	require.Equal(t, "UPLOADS_BUSY", refused.Fails(fault.RateLimited).Get("extensions.reason").Str)
	require.NotEmpty(t, refused.Header.Get("Retry-After"))

	breakOffFirst()
	preview(circle).OK()
}

func TestInvitingBesideASuspensionAtOnceNeverCollides(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, operator := s.As("circle"), s.As("operator")
	tenant := V{"tenantID": circle.ID()}
	for round := range 5 {
		codes := AtOnce(2, func(i int) *Response {
			if i == 0 {
				return circle.Mutate("inviteMember", Invitee(fmt.Sprint("new", round)))
			}
			return operator.Mutate("suspendTenant", With(tenant, "reason", "A reason"))
		})
		require.Subset(t, []fault.Code{"", fault.Forbidden}, codes)
		operator.Mutate("restoreTenant", tenant).OK()
	}
}
