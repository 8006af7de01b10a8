package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/storetest"
	"github.com/teleops/teleops/tenancy"
)

const asProgram = "TELEOPS_TEST_AS_PROGRAM"

// The test binary is also the program, so that these tests need no second build.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	storetest.Main(m)
}

func command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(context.Background(), os.Args[0], args...)
	cmd.Env = []string{asProgram + "=1", "PATH=" + os.Getenv("PATH"), "TELEOPS_POSTGRES_BIN=" + os.Getenv("TELEOPS_POSTGRES_BIN")}
	return cmd
}

// run returns a command's exit status, and all that it wrote.
func run(args ...string) (int, string) {
	cmd := command(args...)
	output, _ := cmd.CombinedOutput()
	return cmd.ProcessState.ExitCode(), string(output)
}

func succeeds(t *testing.T, args ...string) string {
	t.Helper()
	status, output := run(args...)
	require.Zero(t, status, output)
	return output
}

// dataDir is not under t.TempDir, which PostgreSQL's user could not enter.
func dataDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "teleops-test-") //nolint:usetesting // See above.
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	return dir
}

type process struct {
	*Server
	cmd *exec.Cmd
}

func serve(t *testing.T, args ...string) *process {
	t.Helper()
	cmd := command(append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
	cmd.Env = append(cmd.Env, "TELEOPS_DEMO_PASSWORD="+Password)
	var log bytes.Buffer
	cmd.Stderr = &log
	output, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	p := &process{cmd: cmd}
	t.Cleanup(func() { _ = p.signal(syscall.SIGTERM) })
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		require.FailNow(t, "the server did not start", "%v %s", cmd.Wait(), &log)
	}
	go func() { _, _ = io.Copy(io.Discard, output) }()
	p.Server = Remote(t, regexp.MustCompile(`https?://\S+`).FindString(line))
	return p
}

func (p *process) signal(signal syscall.Signal) error {
	if err := p.cmd.Process.Signal(signal); err != nil {
		return err
	}
	return p.cmd.Wait()
}

func postgresRuns(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "postgres", "postmaster.pid"))
	return err == nil
}

func TestPrivatePostgreSQLIsPickedUpAfterAKillAndStoppedOnExit(t *testing.T) {
	t.Parallel()
	dir := dataDir(t)
	first := serve(t, "--demo", "--data-dir", dir)
	token, site := first.As("circle").Token, first.As("circle").NewSite()
	const tenants = `{ tenants { totalCount } }`
	loaded := first.As("operator").Query(tenants).Raw
	require.Error(t, first.signal(syscall.SIGKILL))
	require.True(t, postgresRuns(dir))

	second := serve(t, "--demo", "--data-dir", dir)
	require.True(t, second.WithToken(token).Sees(site))
	require.JSONEq(t, loaded, second.As("operator").Query(tenants).Raw, "the sample is loaded once")
	require.Contains(t, succeeds(t, "migrate", "--data-dir", dir), "up to date")
	require.Contains(t, succeeds(t, "operator", "create", "--email", "root@example.org", "--data-dir", dir), "holds the sample")
	require.True(t, postgresRuns(dir), "a command leaves it to the server that is using it")
	require.NoError(t, second.signal(syscall.SIGTERM))
	require.False(t, postgresRuns(dir))
}

func TestRealInstallationStartsWithAnOperatorAndTakesNoSample(t *testing.T) {
	t.Parallel()
	database := "--database-url=" + storetest.Empty.URL(t)
	require.Contains(t, succeeds(t, "migrate", database), "applied a migration")
	_, password, _ := strings.Cut(succeeds(t, "operator", "create", "--email", "Root@example.org", database), "Password: ")
	status, output := run("operator", "create", "--email", "root@example.org", database)
	require.Equal(t, 1, status)
	require.Contains(t, output, "already has an account")

	second := command("operator", "create", "--email", "operator@demo.example", "--password-stdin", database)
	second.Stdin = strings.NewReader(Password + "\r\n")
	require.NoError(t, second.Run())

	dir := t.TempDir()
	s := serve(t, database, "--data-dir", dir, "--registration", "open")
	s.Anonymous().Mutate("login", V{"email": "root@example.org", "password": strings.TrimSpace(password)}, "accessToken").OK()
	s.Anonymous().Mutate("register", V{"tenant": V{"kind": "ISP", "name": "First"}, "admin": Person("first")}).OK()
	var files []string
	Eventually(t, func() bool {
		files, _ = filepath.Glob(filepath.Join(dir, "mail", "*.eml"))
		return len(files) > 0
	})
	mail, err := os.ReadFile(files[0])
	require.NoError(t, err)
	s.Anonymous().Mutate("verifyEmail", V{"token": tenancy.TokenIn(string(mail))}).OK()
	s.As("first").NewSite()

	status, output = run("serve", "--demo", "--listen", "127.0.0.1:0", database, "--data-dir", dir)
	require.Equal(t, 1, status)
	require.Contains(t, output, "holds real tenants")
	require.EqualValues(t, 2, s.As("operator").Query(`{ tenants { totalCount } }`).Get("tenants.totalCount").Int())
}

func TestProgressCrossesFromOneProcessToAnother(t *testing.T) {
	t.Parallel()
	database := "--database-url=" + Sample.URL(t)
	dir := "--data-dir=" + t.TempDir()
	one, other := serve(t, database, dir), serve(t, database, dir)
	task := one.As("circle").NewTask(1)
	stream := other.WithToken(one.As("circle").Token).
		Subscribe(`subscription($taskID: ID!) { taskProgress(taskID: $taskID) { status } }`, task.Input())
	require.Equal(t, "CREATED", stream.Next().OK().Get("taskProgress.status").Str)
	one.As("circle").Create("keepTaskInHouse", task.Input())
	require.Equal(t, "ALLOCATED", stream.Next().OK().Get("taskProgress.status").Str)
}

func TestCatalogAndLedgerCommands(t *testing.T) {
	t.Parallel()
	url, file := Sample.URL(t), filepath.Join(t.TempDir(), "list.yaml")
	database, examples := "--database-url="+url, strings.Fields(succeeds(t, "catalog", "example"))
	require.Len(t, examples, 8)
	require.NoError(t, os.WriteFile(file, []byte(succeeds(t, "catalog", "example", "tiers")), 0o600))
	require.Contains(t, succeeds(t, "catalog", "apply", file, database, "--dry-run"), "workspace/starter: version 1, created")
	require.Contains(t, succeeds(t, "catalog", "apply", file, database), "workspace/starter: version 1, created")
	require.Contains(t, succeeds(t, "catalog", "apply", file, database), "workspace/starter: version 1, unchanged")
	require.Contains(t, succeeds(t, "catalog", "apply", file, database, "--seller", "sample-infra"), "created")
	require.NoError(t, os.WriteFile(file, []byte("products:\n- key: a\n  title: A\n  plans: 3\n"), 0o600))
	status, output := run("catalog", "apply", file, database)
	require.Equal(t, 1, status)
	require.Regexp(t, `(?s)"title".*\(line 3\).*must be a list \(line 4\)`, output)

	require.Contains(t, succeeds(t, "ledger", "check", database), "The ledger balances")
	_, err := storetest.Direct(t, url).ExecContext(t.Context(), "UPDATE billing_accounts SET wallet_minor = wallet_minor + 1")
	require.NoError(t, err)
	status, output = run("ledger", "check", database)
	require.Equal(t, 1, status)
	require.Contains(t, output, "wallet, against the ledger")
}

func TestCommandLine(t *testing.T) {
	t.Parallel()
	require.Regexp(t, `^teleops \S+\n$`, succeeds(t, "version"))
	require.Contains(t, succeeds(t, "serve", "--help"), "$TELEOPS_DATABASE_URL")
	for cause, args := range map[string][]string{
		"unexpected argument nonsense":  {"nonsense"},
		"an origin is a scheme":         {"serve", "--cors-origins", "app.example/path"},
		"must be two of corporate":      {"serve", "--hiring", "circle:vendors"},
		"--trusted-proxies":             {"serve", "--trusted-proxies", "proxy.example"},
		"must be more than 0":           {"serve", "--request-timeout", "0s"},
		"choose another address":        {"serve", "--listen", "127.0.0.1:99999"},
		"holds no pg_ctl of PostgreSQL": {"migrate", "--data-dir", dataDir(t), "--postgres-bin", t.TempDir()},
	} {
		status, output := run(args...)
		require.NotZero(t, status)
		require.Contains(t, output, cause)
	}
}

func TestImportAndResealCommandsWorkBesideAServer(t *testing.T) {
	t.Parallel()
	dir := dataDir(t)
	server := serve(t, "--demo", "--demo-password", Password, "--data-dir", dir)
	file := filepath.Join(t.TempDir(), "list.csv")
	common := []string{file, "--server", server.URL, "--token", server.As("circle").Token}
	require.NoError(t, os.WriteFile(file, []byte("Asset,Lat,Long\nA,23,77\nB,x,77\n"), 0o600))
	sites := slices.Concat([]string{"import", "sites", "--column", "code=Asset"}, common)
	status, output := run(sites...)
	require.Equal(t, 1, status)
	require.Contains(t, output, "Row 3: latitude")
	require.Contains(t, succeeds(t, append(sites, "--skip-invalid-rows")...), "1 created")
	require.NoError(t, os.WriteFile(file, []byte("Site,Model,Qty\nA,psu,2\n"), 0o600))
	require.Contains(t, succeeds(t, slices.Concat([]string{"import", "inventory", "--project", "2G dismantling"}, common)...), "1 created")

	old, err := os.ReadFile(filepath.Join(dir, "keys"))
	require.NoError(t, err)
	reseal := []string{"keys", "reseal", "--data-dir", dir, "--encryption-keys", EncryptionKey + "," + strings.TrimSpace(string(old))}
	require.Regexp(t, `Sealed [1-9]\d+ values`, succeeds(t, reseal...))
	require.Contains(t, succeeds(t, reseal...), "Sealed 0 values")
}
