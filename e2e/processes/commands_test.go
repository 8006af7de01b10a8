package processes_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/storetest"
	"github.com/teleops/teleops/tenancy"
)

func postgresRuns(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "postgres", "postmaster.pid"))
	return err == nil
}

func signalPostgres(t *testing.T, dir string, signal syscall.Signal) {
	t.Helper()
	about, err := os.ReadFile(filepath.Join(dir, "postgres", "postmaster.pid"))
	require.NoError(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(about))[0])
	require.NoError(t, err)
	require.NoError(t, syscall.Kill(pid, signal))
}

func TestPrivatePostgreSQLIsPickedUpAfterAKillAndStoppedOnExit(t *testing.T) {
	t.Parallel()
	dir := DataDir(t)
	first := teleops.Serve(t, "", "--demo", "--data-dir", dir)
	token, site := first.As("circle").Token, first.As("circle").NewSite()
	const tenants = `{ tenants { totalCount } }`
	loaded := first.As("operator").Query(tenants).Raw
	require.Error(t, first.Signal(syscall.SIGKILL))
	require.True(t, postgresRuns(dir))

	second := teleops.Serve(t, "", "--demo", "--data-dir", dir)
	require.True(t, second.WithToken(token).Sees(site))
	require.JSONEq(t, loaded, second.As("operator").Query(tenants).Raw, "the sample is loaded once")
	require.Contains(t, teleops.Succeeds(t, "migrate", "--data-dir", dir), "up to date")
	require.Contains(t, teleops.Succeeds(t, "operator", "create", "--email", "root@example.org", "--data-dir", dir), "holds the sample")
	require.True(t, postgresRuns(dir), "a command leaves it to the server that is using it")

	signalPostgres(t, dir, syscall.SIGKILL)
	Eventually(t, func() bool {
		return strings.Contains(second.Log(), "is started again") && second.WithToken(token).Do("{ sites { totalCount } }").Code() == ""
	})
	require.True(t, second.WithToken(token).Sees(site))
	require.NoError(t, second.Signal(syscall.SIGTERM))
	require.False(t, postgresRuns(dir))
}

func TestRealInstallationStartsWithAnOperatorAndTakesNoSample(t *testing.T) {
	t.Parallel()
	url := storetest.Empty.URL(t)
	database := "--database-url=" + url
	require.Contains(t, teleops.Succeeds(t, "migrate", database), "applied a migration")
	_, password, _ := strings.Cut(teleops.Succeeds(t, "operator", "create", "--email", "Root@example.org", database), "Password: ")
	status, output := teleops.Run("operator", "create", "--email", "root@example.org", database)
	require.Equal(t, 1, status)
	require.Contains(t, output, "already has an account")

	second := teleops.Command("operator", "create", "--email", "operator@demo.example", "--password-stdin", database)
	second.Stdin = strings.NewReader(Password + "\r\n")
	require.NoError(t, second.Run())

	dir := t.TempDir()
	s := teleops.Serve(t, url, "--data-dir", dir, "--registration", "open")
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

	status, output = teleops.Run("serve", "--demo", "--listen", "127.0.0.1:0", database, "--data-dir", dir)
	require.Equal(t, 1, status)
	require.Contains(t, output, "holds real tenants")
	require.EqualValues(t, 2, s.As("operator").Query(`{ tenants { totalCount } }`).Get("tenants.totalCount").Int())
}

func TestCatalogAndLedgerCommands(t *testing.T) {
	t.Parallel()
	url, file := Sample.URL(t), filepath.Join(t.TempDir(), "list.yaml")
	database, examples := "--database-url="+url, strings.Fields(teleops.Succeeds(t, "catalog", "example"))
	require.Len(t, examples, 8)
	require.NoError(t, os.WriteFile(file, []byte(teleops.Succeeds(t, "catalog", "example", "tiers")), 0o600))
	require.Contains(t, teleops.Succeeds(t, "catalog", "apply", file, database, "--dry-run"), "workspace/starter: version 1, created")
	require.Contains(t, teleops.Succeeds(t, "catalog", "apply", file, database), "workspace/starter: version 1, created")
	require.Contains(t, teleops.Succeeds(t, "catalog", "apply", file, database), "workspace/starter: version 1, unchanged")
	require.Contains(t, teleops.Succeeds(t, "catalog", "apply", file, database, "--seller", "sample-infra"), "created")
	require.NoError(t, os.WriteFile(file, []byte("products:\n- key: a\n  title: A\n  plans: 3\n"), 0o600))
	status, output := teleops.Run("catalog", "apply", file, database)
	require.Equal(t, 1, status)
	require.Regexp(t, `(?s)"title".*\(line 3\).*must be a list \(line 4\)`, output)

	require.Contains(t, teleops.Succeeds(t, "ledger", "check", database), "The ledger balances")
	_, err := storetest.Direct(t, url).ExecContext(t.Context(), "UPDATE billing_accounts SET wallet_minor = wallet_minor + 1")
	require.NoError(t, err)
	status, output = teleops.Run("ledger", "check", database)
	require.Equal(t, 1, status)
	require.Contains(t, output, "wallet, against the ledger")
}

func TestCommandLine(t *testing.T) {
	t.Parallel()
	require.Regexp(t, `^teleops \S+\n$`, teleops.Succeeds(t, "version"))
	help := teleops.Succeeds(t, "serve", "--help")
	flags := regexp.MustCompile(`(?m)^ {6}--([a-z0-9-]+)`).FindAllStringSubmatch(help, -1)
	require.Greater(t, len(flags), 30)
	for _, flag := range flags {
		require.Contains(t, help, "$TELEOPS_"+strings.ToUpper(strings.ReplaceAll(flag[1], "-", "_")))
	}
	for cause, args := range map[string][]string{
		"unexpected argument nonsense":  {"nonsense"},
		"an origin is a scheme":         {"serve", "--cors-origins", "app.example/path"},
		"must be two of corporate":      {"serve", "--hiring", "circle:vendors"},
		"--signing-key must have":       {"doctor", "--signing-key", "short"},
		"--mail-from must be":           {"doctor", "--mail-from", "not an address"},
		"--trusted-proxies":             {"serve", "--trusted-proxies", "proxy.example"},
		"must be more than 0":           {"serve", "--request-timeout", "0s"},
		"choose another address":        {"serve", "--listen", "127.0.0.1:99999"},
		"holds no pg_ctl of PostgreSQL": {"migrate", "--data-dir", DataDir(t), "--postgres-bin", t.TempDir()},
	} {
		status, output := teleops.Run(args...)
		require.NotZero(t, status)
		require.Contains(t, output, cause)
	}
}

func TestImportAndResealCommandsWorkBesideAServer(t *testing.T) {
	t.Parallel()
	dir := DataDir(t)
	teleops.Succeeds(t, "restore", newSite(t).backUp(), "--data-dir", dir)
	server := teleops.Serve(t, "", "--data-dir", dir)
	file := filepath.Join(t.TempDir(), "list.csv")
	common := []string{file, "--server", server.URL, "--token", server.As("circle").Token}
	require.NoError(t, os.WriteFile(file, []byte("Asset,Lat,Long\nA,23,77\nB,x,77\n"), 0o600))
	sites := slices.Concat([]string{"import", "sites", "--column", "code=Asset"}, common)
	status, output := teleops.Run(sites...)
	require.Equal(t, 1, status)
	require.Contains(t, output, "Row 3: latitude")
	require.Contains(t, teleops.Succeeds(t, append(sites, "--skip-invalid-rows")...), "1 created")
	require.NoError(t, os.WriteFile(file, []byte("Sr No,Site,Model,Qty,Remarks\n1,A,psu,2,\n"), 0o600))
	_, output = teleops.Run(slices.Concat([]string{"import", "sites"}, common)...)
	require.Contains(t, output, "name one with --column")
	_, output = teleops.Run(slices.Concat([]string{"import", "inventory", "--project", "2G"}, common)...)
	require.Contains(t, output, `none of your projects has the name or id "2G"`)
	output = teleops.Succeeds(t, slices.Concat([]string{"import", "inventory", "--project", "2G dismantling"}, common)...)
	require.Contains(t, output, "1 created")
	require.Contains(t, output, `"Sr No", "Remarks"`)

	old, err := os.ReadFile(filepath.Join(dir, "keys"))
	require.NoError(t, err)
	reseal := []string{"keys", "reseal", "--data-dir", dir, "--encryption-keys", strings.Repeat("cd", 32) + "," + strings.TrimSpace(string(old))}
	require.Regexp(t, `Sealed [1-9]\d+ values`, teleops.Succeeds(t, reseal...))
	require.Contains(t, teleops.Succeeds(t, reseal...), "Sealed 0 values")
}
