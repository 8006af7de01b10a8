package client_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/Khan/genqlient/graphql"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/client"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// link is a proxy to the server, at which the next requests meet the fates that a test has lined up.
type link struct {
	*httptest.Server
	mu     sync.Mutex
	fates  []string
	bodies []string
}

func linkTo(t *testing.T, s *Server) *link {
	t.Helper()
	target, err := url.Parse(s.URL)
	require.NoError(t, err)
	l, onward := &link{}, httputil.NewSingleHostReverseProxy(target)
	l.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		switch l.next(string(body)) {
		case "lost":
			onward.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		case "bad gateway":
			http.Error(w, "<h1>Bad gateway</h1>", http.StatusBadGateway)
			return
		case "expired":
			r.Header.Set("Authorization", "Bearer expired")
		}
		onward.ServeHTTP(w, r)
	}))
	t.Cleanup(l.Close)
	return l
}

func (l *link) next(body string) (fate string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bodies = append(l.bodies, body); len(l.fates) > 0 {
		fate, l.fates = l.fates[0], l.fates[1:]
	}
	return fate
}

// expect lines up fates, and returns the bodies that were sent since the last call.
func (l *link) expect(fates ...string) (sent []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	sent, l.bodies, l.fates = l.bodies, nil, fates
	return sent
}

var quick = client.Options{FirstWait: time.Millisecond}

func signIn(t *testing.T, address, mailbox string) *client.Client {
	t.Helper()
	c, err := client.SignIn(t.Context(), address, client.LoginInput{Email: sample.Email(mailbox), Password: Password}, quick)
	require.NoError(t, err)
	return c
}

func all[Row any](t *testing.T, rows iter.Seq2[Row, error]) (collected []Row) {
	t.Helper()
	for row, err := range rows {
		require.NoError(t, err)
		collected = append(collected, row)
	}
	return collected
}

func TestListsFetchOnlyThePagesThatAreReached(t *testing.T) {
	t.Parallel()
	s := Start(t)
	siteID := s.As("circle").NewSite()
	s.As("circle").NewTaskAt(siteID, 150)
	s.As("circle").NewTaskAt(siteID, 150)
	l := linkTo(t, s)
	c, where := signIn(t, l.URL, "circle"), &client.VerificationWhereInput{HasSiteWith: &client.SiteWhereInput{Id: &siteID}}
	l.expect()
	require.Len(t, all(t, c.Verifications(t.Context(), where)), 300)
	require.Len(t, l.expect(), 2)
	for _, err := range c.Verifications(t.Context(), where) {
		require.NoError(t, err)
		break
	}
	require.Len(t, l.expect(), 1)
	require.Empty(t, all(t, c.Sites(t.Context(), &client.SiteWhereInput{IdIn: []string{}})), "an empty list is not the same as none")
}

func TestAKeyedMutationIsRetriedAndActsOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	l, account := linkTo(t, s), s.As("vendor").NewAccount()
	invoiceID := account.Must("createInvoice", OneOff("1000"))
	c := signIn(t, l.URL, "vendor")
	input := client.RecordPaymentInput{InvoiceID: invoiceID, Amount: client.Money{Amount: decimal.NewFromInt(100), Currency: "INR"}, Method: client.PaymentMethodCash}
	l.expect("lost", "bad gateway", "lost")
	payment, err := c.RecordPayment(t.Context(), input)
	require.NoError(t, err)
	require.Equal(t, "100.00 INR", payment.Amount.String())
	require.Len(t, l.expect(strings.Fields(strings.Repeat("lost ", 8))...), 4)

	_, err = c.RecordPayment(t.Context(), input)
	require.ErrorIs(t, err, client.ErrUnavailable)
	failure, _ := errors.AsType[*client.Error](err)
	input.IdempotencyKey = failure.IdempotencyKey
	_, err = c.RecordPayment(t.Context(), input)
	require.NoError(t, err)
	require.Len(t, all(t, c.Payments(t.Context(), &client.PaymentWhereInput{HasInvoiceWith: &client.InvoiceWhereInput{Id: &invoiceID}})), 2)
}

func TestAMutationWithNoKeyIsNotSentTwice(t *testing.T) {
	t.Parallel()
	s := Start(t)
	l := linkTo(t, s)
	c := signIn(t, l.URL, "circle")
	l.expect("lost")
	err := c.MakeRequest(t.Context(), &graphql.Request{Query: `# query
		mutation { createTeam(input: {name: "idempotencyKey"}) { id } }`}, &graphql.Response{Data: new(any)})
	require.ErrorIs(t, err, client.ErrUnavailable)
	require.Len(t, l.expect(), 1)
}

func TestASignInRefreshesItselfOnceThoughTheAnswerIsLost(t *testing.T) {
	t.Parallel()
	s := Start(t)
	l := linkTo(t, s)
	c := signIn(t, l.URL, "circle")
	l.expect("expired", "lost")
	me, err := c.Viewer(t.Context())
	require.NoError(t, err)
	require.Equal(t, sample.Email("circle"), me.User.Email)
	sent := l.expect()
	require.Len(t, sent, 4)
	require.Equal(t, sent[1], sent[2])

	_, err = c.ForTenant(s.As("outsider").ID()).Viewer(t.Context())
	require.Error(t, err)
	require.NoError(t, c.SignOut(t.Context()))
	_, err = c.Viewer(t.Context())
	require.ErrorIs(t, err, client.ErrUnauthenticated)
}

func TestErrorsAreTyped(t *testing.T) {
	t.Parallel()
	s := Start(t)
	_, err := signIn(t, s.URL, "circle").CreateTask(t.Context(), client.CreateTaskInput{SiteIDs: []string{s.As("circle").NewSite()}})
	require.ErrorIs(t, err, client.ErrInvalidInput)
	require.NotErrorIs(t, err, client.ErrConflict)
	failure, _ := errors.AsType[*client.Error](err)
	require.Equal(t, "title", failure.Fields[0].Path)

	c, err := client.New(s.URL+"/", s.As("circle").NewKey(V{"requestsPerMinute": 1}, permission.SitesRead).Token, quick)
	require.NoError(t, err)
	_, err = c.BillingStatus(t.Context(), "")
	require.ErrorIs(t, err, client.ErrForbidden)
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	_, err = c.Viewer(ctx)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	require.ErrorIs(t, err, client.ErrRateLimited)

	_, err = client.New("teleops.example", "", quick)
	require.ErrorContains(t, err, "not an address")
	_, err = client.SignIn(t.Context(), s.URL+"/elsewhere", client.LoginInput{}, quick)
	require.ErrorContains(t, err, "check the address")
}

func TestWatchingATaskOutlastsABreakAndAnExpiredToken(t *testing.T) {
	t.Parallel()
	s := Start(t)
	l := linkTo(t, s)
	c := signIn(t, l.URL, "circle")
	task, err := c.CreateTask(t.Context(), client.CreateTaskInput{Title: "Watched", SiteIDs: []string{s.As("circle").NewSite()}, Checklist: []client.ChecklistItemInput{{Equipment: new("Card")}}})
	require.NoError(t, err)
	next, stop := iter.Pull2(c.WatchTask(t.Context(), task.Id))
	defer stop()
	first, err, _ := next()
	require.NoError(t, err)
	require.Equal(t, 1, first.Pending)

	l.expect("bad gateway", "expired")
	l.CloseClientConnections()
	var handing sync.WaitGroup
	defer handing.Wait() // The event can come before the mutation's answer.
	handing.Go(func() {
		assert.Eventually(t, func() bool { l.mu.Lock(); defer l.mu.Unlock(); return len(l.bodies) == 4 }, time.Minute, time.Millisecond)
		_, err := c.HandOverTask(t.Context(), client.HandOverTaskInput{TaskID: task.Id, RelationshipID: s.As("circle").RelationshipWith(s.As("vendor"))})
		assert.NoError(t, err)
	})
	second, err, _ := next()
	require.NoError(t, err)
	require.Equal(t, first.Sequence+1, second.Sequence)

	for _, err = range signIn(t, s.URL, "outsider").WatchTask(t.Context(), task.Id) {
		require.Error(t, err)
	}
	require.ErrorIs(t, err, client.ErrNotFound)
}

func TestFieldWorkOperations(t *testing.T) {
	t.Parallel()
	s, ctx := Start(t), t.Context()
	circle := signIn(t, s.URL, "circle")
	require.Equal(t, "Sample Infra", all(t, circle.Relationships(ctx, nil))[0].Vendor.Name)
	for progress, err := range circle.WatchProject(ctx, s.As("circle").First("projects")) {
		require.NoError(t, err)
		require.Positive(t, progress.Tasks)
		break
	}
	done, reviewer := s.Finish(s.SendToCrew(s.As("circle").NewTask(1))), signIn(t, s.URL, "subvendor")
	require.True(t, all(t, reviewer.Tasks(ctx, &client.TaskWhereInput{Id: &done.ID}))[0].AwaitsYourReview)
	approved, err := reviewer.ApproveTask(ctx, client.ApproveTaskInput{TaskID: done.ID})
	require.NoError(t, err)
	require.False(t, approved.AwaitsYourReview)
}

func TestBillingAndSubscriberOperations(t *testing.T) {
	t.Parallel()
	s, ctx := Start(t), t.Context()
	vendor, account := signIn(t, s.URL, "vendor"), s.As("vendor").NewAccount()
	account.Subscribe(s.Column("SELECT id FROM plans WHERE name = 'Monitoring'")[0])
	account.PayAll()
	account.TopUp("500")
	event := client.UsageEventInput{Key: "one", Meter: "callouts"}
	receipt, err := vendor.RecordUsage(ctx, client.RecordUsageInput{AccountID: account.ID, Events: []client.UsageEventInput{event, event}})
	require.NoError(t, err)
	require.Equal(t, []int{1, 1}, []int{receipt.Accepted, receipt.Duplicates})
	bought, err := vendor.BuyCredits(ctx, client.BuyCreditsInput{AccountID: account.ID, Offer: "alarms", Count: 1})
	require.NoError(t, err)
	require.Equal(t, bought, all(t, vendor.Invoices(ctx, &client.InvoiceWhereInput{Id: &bought.Id}))[0])
	left, err := vendor.SpendCredits(ctx, client.SpendCreditsInput{AccountID: account.ID, Type: "alarm", Channel: new("sms"), Quantity: 1})
	require.NoError(t, err)
	require.EqualValues(t, 399, left.Available)
	status, err := vendor.BillingStatus(ctx, account.ID)
	require.NoError(t, err)
	require.Equal(t, all(t, vendor.BillingAccounts(ctx, &client.BillingAccountWhereInput{Id: &account.ID}))[0].Wallet.String(), status.Wallet.String())

	isp := signIn(t, s.URL, "isp")
	id := all(t, isp.Subscribers(ctx, &client.SubscriberWhereInput{Status: new(client.SubscriberStatusActive)}))[0].Id
	subscriber, err := isp.SuspendSubscriber(ctx, client.SuspendSubscriberInput{SubscriberID: id, Reason: client.SuspensionReasonMaintenance})
	require.NoError(t, err)
	require.Equal(t, client.SubscriberStatusSuspended, subscriber.Status)
	subscriber, err = isp.ResumeSubscriber(ctx, client.ResumeSubscriberInput{SubscriberID: id})
	require.NoError(t, err)
	require.Equal(t, client.SubscriberStatusActive, subscriber.Status)
}
