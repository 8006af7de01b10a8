package processes_test

import (
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify/smtptest"
	"github.com/teleops/teleops/store/storetest"
)

func metricsOf(p *Process) string {
	return p.WithToken(metricsToken).Send(http.MethodGet, "/metrics", nil).Body
}

func TestMetricsNeedTheirTokenAndNameNothingOfATenants(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.Exec("INSERT INTO river_job (kind, args, queue, state, max_attempts, finalized_at) VALUES ('run_billing', '{}', 'default', 'discarded', 1, now())")
	server := s.start()
	for _, path := range []string{"/metrics", "/debug/pprof/", "/debug/pprof/profile"} {
		require.Equal(t, http.StatusNotFound, s.WithToken(metricsToken).Send(http.MethodGet, path, nil).Status, "a server with no token")
		require.Equal(t, http.StatusUnauthorized, server.Anonymous().Send(http.MethodGet, path, nil).Status)
		require.Equal(t, http.StatusUnauthorized, server.As("operator").Send(http.MethodGet, path, nil).Status)
	}
	server.As("circle").Query("query Private { private: sites { totalCount } }")
	server.Anonymous().Do("{ sites { totalCount } }").Fails(fault.Unauthenticated)
	server.Anonymous().Send(http.MethodGet, "/pay/private", nil)
	Eventually(t, func() bool {
		return strings.Contains(metricsOf(server), `teleops_job_seconds_count{kind="run_billing",outcome="done"}`)
	})
	metrics := metricsOf(server)
	for _, line := range []string{
		`teleops_operation_seconds_count{field="sites",kind="query"} 2`, `teleops_errors_total{code="UNAUTHENTICATED"} 1`,
		`teleops_http_requests_total{route="GET /metrics",status="401"} 2`, `teleops_jobs_failed{queue="default"} 0`, "teleops_database_up 1",
	} {
		require.Contains(t, metrics, "\n"+line+"\n")
	}
	require.NotContains(t, strings.ToLower(metrics), "private")
	manual, err := os.ReadFile("../../docs/monitoring.md")
	require.NoError(t, err)
	for _, name := range regexp.MustCompile(`teleops_[a-z_]+`).FindAllString(string(manual), -1) {
		require.Contains(t, metrics, name)
	}
}

func TestATraceFollowsARequestToItsSQLAndHoldsNoneOfItsValues(t *testing.T) {
	t.Parallel()
	posted := make(chan []byte, 1000)
	collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		posted <- body
	}))
	t.Cleanup(collector.Close)
	server := newSite(t).start("--traces-url", collector.URL+"/v1/traces", "--traces-share", "1")
	const traceID = "0af7651916cd43dd8448eb211c80319c"
	server.As("circle").Post("/graphql", V{"query": `{ sites(where: {code: "a private code"}) { totalCount } }`}, "traceparent", "00-"+traceID+"-b7ad6b7169203331-01").OK()
	Eventually(t, func() bool { return strings.Contains(metricsOf(server), `kind="run_billing"`) })
	stop(t, server)
	require.Contains(t, server.Log(), traceID)

	var all, own string
	for len(posted) > 0 {
		var batch tracepb.TracesData
		require.NoError(t, proto.Unmarshal(<-posted, &batch))
		all += batch.String()
		for _, span := range batch.GetResourceSpans()[0].GetScopeSpans()[0].GetSpans() {
			if hex.EncodeToString(span.GetTraceId()) == traceID {
				own += span.String()
			}
		}
	}
	require.Regexp(t, `query sites`, own)
	require.Regexp(t, `FROM \\"sites\\"`, own)
	require.Contains(t, all, "run_billing")
	require.NotContains(t, all, "a private code")
	require.NotContains(t, all, Password)
}

func TestDoctorFindsEachFaultAndChangesNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.WritesNothing(func() {
		report := s.Succeeds(t, "doctor", "--smtp-url", smtptest.URL(smtptest.Start(t).Address), "--trusted-proxies", "127.0.0.1/32")
		for subject := range strings.FieldsSeq("migrations connections keys photos operations ledger files mail address") {
			require.Regexp(t, `(?m)^ok +`+subject, report)
		}
		require.Regexp(t, `warning +tenants +this database holds the sample`, report)
	})
	broken := newWire(t, "")
	broken.set(down)
	for finding, args := range map[string][]string{
		`FAILED +keys .* which these settings lack`:      {"--encryption-keys", strings.Repeat("cd", 32)},
		`FAILED +photos +the newest photo does not open`: {"--files-url", t.TempDir()},
		`FAILED +migrations .* no Teleops installation`:  {"--database-url", storetest.Empty.URL(t)},
		`FAILED +mail`: {"--smtp-url", smtptest.URL(broken.address)},
		`FAILED +database +it allows \d+ connections`:  {"--database-connections", "100000"},
		`FAILED +database +connect to PostgreSQL`:      {"--database-url", "postgres://" + broken.address + "/teleops"},
		`FAILED +database +there is no database to be`: {"--database-url", ""},
		`FAILED +connections +connect to NATS`:         {"--events-url", "nats://" + broken.address},
	} {
		status, report := s.Run(append([]string{"doctor"}, args...)...)
		require.Equal(t, 1, status, report)
		require.Regexp(t, finding, report)
	}
	unused := filepath.Join(t.TempDir(), "unused")
	require.Regexp(t, `(?s)warning +keys +there are none yet.*warning +files`, teleops.Succeeds(t, "doctor", "--database-url", storetest.Migrated.URL(t), "--data-dir", unused))
	require.NoDirExists(t, unused)
	older := storetest.Migrated.URL(t)
	at(t, older).Exec("DELETE FROM teleops_migrations WHERE version_id = (SELECT max(version_id) FROM teleops_migrations)")
	require.Regexp(t, `warning +migrations +1 are still to be applied`, s.Succeeds(t, "doctor", "--database-url", older))

	s.Exec("UPDATE billing_accounts SET wallet_minor = wallet_minor + 1")
	s.As("vendor").Create("inviteMember", Invitee("new"))
	s.Exec("UPDATE river_job SET scheduled_at = now() - interval '1 hour'")
	_, report := s.Run("doctor")
	require.Regexp(t, `(?s)warning +jobs +one has waited 1h.*FAILED +ledger`, report)
	s.Exec("UPDATE billing_accounts SET wallet_minor = wallet_minor - 1")
}
