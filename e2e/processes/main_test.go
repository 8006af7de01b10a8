// Package processes_test runs the program as its operators do, and breaks things around it.
package processes_test

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/lib/pq"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/storetest"
)

const (
	asProgram    = "TELEOPS_TEST_AS_PROGRAM"
	metricsToken = "a token for the metrics"
)

var teleops = Program{Path: os.Args[0], Env: []string{asProgram + "=1", "GOCOVERDIR=" + os.Getenv("TELEOPS_TEST_COVERAGE")}}

// The test binary is also the program, so that these tests need no second build. As that, it fails if it leaves a goroutine behind.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) == "" {
		storetest.Main(m)
	}
	status := app.Main(os.Args[1:])
	err := goleak.Find( // A library may keep its idle connections.
		goleak.IgnoreAnyFunction("net/http.(*persistConn).readLoop"), goleak.IgnoreAnyFunction("net/http.(*persistConn).writeLoop"))
	if err != nil {
		log.Fatal(err)
	}
	os.Exit(status)
}

// site is an installation of the sample, on which a test starts and stops servers. Its own server works no jobs, and is there to arrange things.
type site struct {
	*Server
	Program
	t *testing.T
}

// newSite requires that the ledger balances when the test ends.
func newSite(t *testing.T, variables ...string) site {
	t.Helper()
	s := Start(t)
	program := Program{Path: teleops.Path, Env: slices.Concat(teleops.Env, []string{
		"TELEOPS_DATABASE_URL=" + s.DatabaseURL, "TELEOPS_DATA_DIR=" + s.DataDir, "TELEOPS_PUBLIC_URL=https://teleops.example",
		"TELEOPS_SIGNING_KEY=" + SigningKey, "TELEOPS_ENCRYPTION_KEYS=" + EncryptionKey, "TELEOPS_METRICS_TOKEN=" + metricsToken,
	}, variables)}
	t.Cleanup(func() { program.Succeeds(t, "ledger", "check") })
	return site{s, program, t}
}

func (s site) start(args ...string) *Process {
	s.t.Helper()
	return s.startOn(s.DatabaseURL, args...)
}

// startOn requires a clean exit of a server that still runs when the test ends.
func (s site) startOn(databaseURL string, args ...string) *Process {
	s.t.Helper()
	p := s.Serve(s.t, databaseURL, args...)
	s.t.Cleanup(func() {
		if p.Cmd.ProcessState == nil {
			stop(s.t, p)
		}
	})
	return p
}

func stop(t *testing.T, p *Process) {
	t.Helper()
	err := p.Signal(syscall.SIGTERM)
	require.NoError(t, err, p.Log()[max(len(p.Log())-4000, 0):])
}

func count(t *testing.T, s *Server, rows string, args ...any) int {
	t.Helper()
	n, err := strconv.Atoi(s.Column("SELECT count(*) FROM "+rows, args...)[0])
	require.NoError(t, err)
	return n
}

// waitForLock returns when a statement about the table waits for one.
func waitForLock(t *testing.T, s *Server, table string) {
	t.Helper()
	Eventually(t, func() bool {
		return count(t, s, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock' AND query ~ $1", table) > 0
	})
}

// dueSubscriptions makes some whose first month has ended, and which are all that the billing run has to do.
func (s site) dueSubscriptions(many int) (ids []string) {
	s.t.Helper()
	s.SetClock(time.Now().AddDate(0, 0, -40).Format(time.DateOnly))
	seller := s.As("vendor")
	plan := seller.Sell(PriceList("late", `timing: ARREARS, charges: [{key: base, name: Fee, price: {model: FLAT, amount: 500}}]`))["late"]
	for range many {
		ids = append(ids, seller.NewAccount().Subscribe(plan))
	}
	return ids
}

const invoicesOf = "invoices WHERE account_id IN (SELECT account_id FROM plan_subscriptions WHERE id = ANY($1))"

func (s site) requireBilledOnce(subscriptions []string) {
	s.t.Helper()
	Eventually(s.t, func() bool { return count(s.t, s.Server, "billing_accounts WHERE due_at < now()") == 0 })
	require.Equal(s.t, []string{fmt.Sprintf("%[1]d invoices, %[1]d accounts, %[1]d numbers in a range of %[1]d", len(subscriptions))},
		s.Column(`SELECT format('%s invoices, %s accounts, %s numbers in a range of %s', count(*), count(DISTINCT account_id), count(DISTINCT number),
			max(substring(number FROM '\d+$')::int) - min(substring(number FROM '\d+$')::int) + 1) FROM `+invoicesOf, pq.Array(subscriptions)))
}

const progress = `subscription($taskID: ID!) { taskProgress(taskID: $taskID) { status found } }`

// pictureOf downloads a photo through a server.
func pictureOf(p *Process, photoID string) []byte {
	return p.File(p.As("circle").Node(photoID, "link(variant: ORIGINAL) { url }").Get("link"))
}
