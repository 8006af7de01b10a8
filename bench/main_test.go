// Package bench measures the built binary on loopback, beside its peers. Run it with `make bench`.
package bench

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/localpg"
	"github.com/teleops/teleops/store/storetest"
)

const metricsToken = "a token for the benchmarks"

// Requests are not logged, as the peers' are not. One caller stands for many, so the rate limits are out of the way.
var teleops = Program{Path: "../bin/teleops", Env: []string{
	"TELEOPS_SIGNING_KEY=" + SigningKey, "TELEOPS_LOG_LEVEL=warn", "TELEOPS_TENANT_RATE=100000000", "TELEOPS_METRICS_TOKEN=" + metricsToken,
}}

// rig is a durable PostgreSQL with the data sets, and the table of results so far.
type rig struct {
	postgres *localpg.Server
	rows     []string
}

// BenchmarkTeleops must run with -benchtime 1x: each part times itself. BENCH_DIR keeps the data sets for the next run.
func BenchmarkTeleops(b *testing.B) {
	r := &rig{}
	var err error
	r.postgres, err = localpg.Start(b.Context(), localpg.Config{DataDir: cmp.Or(os.Getenv("BENCH_DIR"), DataDir(b)), Programs: os.Getenv("TELEOPS_POSTGRES_BIN")})
	require.NoError(b, err)
	b.Cleanup(func() { require.NoError(b, r.postgres.Stop(b.Context())) })
	b.Run("neighbours", r.neighbours)
	b.Run("reads", r.reads)
	b.Run("growth", r.growth)
	b.Run("single", r.singleOperations)
	b.Run("users", r.users)
	b.Run("usage", r.usage)
	b.Run("debits", r.debits)
	b.Run("billing", r.billingRun)
	b.Run("imports", r.imports)
	b.Run("evidence", r.evidence)
	b.Run("refusals", r.refusals)
	fmt.Printf("\nOn %d cores, shared by the load, the server and PostgreSQL:\n\n| Work | Teleops | Beside it | Target | Met |\n|---|---|---|---|---|\n%s\n", runtime.NumCPU(), strings.Join(r.rows, "\n"))
}

func (r *rig) report(work, own, beside, target string, met bool) {
	verdict := map[bool]string{true: "yes", false: "**no**"}[met]
	if target == "" {
		verdict = ""
	}
	r.rows = append(r.rows, "| "+strings.Join([]string{work, own, beside, target, verdict}, " | ")+" |")
	fmt.Println(r.rows[len(r.rows)-1])
}

func (r *rig) serve(b *testing.B, database string, args ...string) *Process {
	b.Helper()
	return teleops.Serve(b, r.postgres.URL(database), append(args, "--data-dir", filepath.Join(r.postgres.DataDir, "server"))...)
}

// copyOf gives a part that writes a database of its own, so that no part changes what another measures.
func (r *rig) copyOf(b *testing.B, database string) string {
	b.Helper()
	for _, statement := range []string{"DROP DATABASE IF EXISTS scratch WITH (FORCE)", "CREATE DATABASE scratch STRATEGY FILE_COPY TEMPLATE " + database} {
		_, err := storetest.Direct(b, r.postgres.URL("postgres")).ExecContext(b.Context(), statement)
		require.NoError(b, err)
	}
	return "scratch"
}

// peakMegabytes is the most resident memory that each of the processes has had, added up. It needs Linux.
func peakMegabytes(b *testing.B, processes ...*os.Process) (total float64) {
	b.Helper()
	for _, process := range processes {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid))
		require.NoError(b, err)
		kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
		require.NoError(b, err)
		total += kibibytes * 1024 / 1e6
	}
	return total
}
