//go:build e2e

package processes_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"github.com/lib/pq"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/picture/drawn"
)

// These need programs that `make test` does not, so `make e2e` runs them.

func freePort(t *testing.T) string {
	t.Helper()
	listener := listen(t)
	require.NoError(t, listener.Close())
	return strings.TrimPrefix(listener.Addr().String(), "127.0.0.1:")
}

// daemon runs a program until the test ends, and returns when it listens on the port.
func daemon(t *testing.T, port string, variables []string, program string, args ...string) {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		path = "/usr/sbin/" + program
	}
	cmd, output := exec.CommandContext(t.Context(), path, args...), &bytes.Buffer{}
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), variables...), output, output
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		if _ = cmd.Wait(); t.Failed() {
			t.Log(output)
		}
	})
	require.Eventually(t, func() bool {
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", "127.0.0.1:"+port)
		return err == nil && conn.Close() == nil
	}, time.Minute, 20*time.Millisecond)
}

func TestWithNATSEventsCrossAndCatchUpAfterAnOutage(t *testing.T) {
	t.Parallel()
	s, port := newSite(t), freePort(t)
	daemon(t, port, nil, "nats-server", "--addr", "127.0.0.1", "--port", port, "--user", "teleops", "--pass", "secret")
	status, output := s.Run("serve", "--listen", "127.0.0.1:0", "--events-url", "nats://teleops:mistyped@127.0.0.1:"+port)
	require.Equal(t, 1, status)
	require.Contains(t, output, "Authorization Violation")
	require.NotContains(t, output, "mistyped")

	line := newWire(t, "127.0.0.1:"+port)
	one, other := s.start("--events-url", "nats://teleops:secret@127.0.0.1:"+port), s.start("--events-url", "nats://teleops:secret@"+line.address)
	require.Equal(t, 1, count(t, s.Server, "pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'"), "only the arranging server")
	requireCrossing(t, one, other)

	task := one.As("circle").NewTask(1)
	watching := other.As("circle").Subscribe(progress, task.Input())
	watching.Next().OK()
	line.set(down)
	one.As("circle").Create("keepTaskInHouse", task.Input())
	line.set(working)
	require.Equal(t, "ALLOCATED", watching.Next().OK().Get("taskProgress.status").Str)
}

func TestWithAzuriteFilesAreKept(t *testing.T) {
	t.Parallel()
	port, key := freePort(t), base64.StdEncoding.EncodeToString([]byte(SigningKey))
	daemon(t, port, []string{"AZURITE_ACCOUNTS=teleops:" + key}, "node_modules/.bin/azurite-blob",
		"--blobHost", "127.0.0.1", "--blobPort", port, "--inMemoryPersistence", "--silent", "--skipApiVersionCheck", "--disableTelemetry")
	credential, err := container.NewSharedKeyCredential("teleops", key)
	require.NoError(t, err)
	photos, err := container.NewClientWithSharedKeyCredential("http://127.0.0.1:"+port+"/teleops/photos", credential, nil)
	require.NoError(t, err)
	_, err = photos.Create(t.Context(), nil)
	require.NoError(t, err)
	newSite(t, "AZURE_STORAGE_ACCOUNT=teleops", "AZURE_STORAGE_KEY="+key).requireKeepsFiles("azblob://photos?protocol=http&localemu=true&domain=127.0.0.1:" + port)
}

func TestWithPgBouncerSessionModeWorksAndTransactionModeIsRefused(t *testing.T) {
	t.Parallel()
	s, port, config := newSite(t), freePort(t), filepath.Join(DataDir(t), "pgbouncer.ini")
	target, err := pq.NewConfig(s.DatabaseURL)
	require.NoError(t, err)
	require.NoError(t, errors.Join(os.Chmod(filepath.Dir(config), 0o755), os.WriteFile(config, fmt.Appendf(nil, `[databases]
session = host=%s dbname=%s user=%s pool_mode=session
transaction = host=%[1]s dbname=%[2]s user=%[3]s pool_mode=transaction
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %[4]s
unix_socket_dir =
auth_type = any
default_pool_size = 50
`, target.Host, target.Database, target.User, port), 0o644)))
	args := []string{config}
	if os.Geteuid() == 0 { // It refuses to be root, and only PostgreSQL's user can reach the socket.
		args = append(args, "--user", "postgres")
	}
	daemon(t, port, nil, "pgbouncer", args...)
	through := func(mode string) string { return "postgres://any@127.0.0.1:" + port + "/" + mode + "?sslmode=disable" }

	status, output := s.Run("serve", "--listen", "127.0.0.1:0", "--database-url", through("transaction"))
	require.Equal(t, 1, status)
	require.Contains(t, output, "use the pooler's session mode")
	one, other := s.startOn(through("session")), s.startOn(through("session"))
	requireCrossing(t, one, other)
	require.False(t, other.As("outsider").Sees(one.As("circle").NewSite()))
	startPaying(t, one).requirePaidOnce("")
}

func TestWithNginxAsTheManualSetsItUp(t *testing.T) {
	t.Parallel()
	s, port, dir := newSite(t), freePort(t), t.TempDir()
	server := s.start("--trusted-proxies", "127.0.0.1/32")
	manual, err := os.ReadFile("../../docs/scaling.md")
	require.NoError(t, err)
	location := regexp.MustCompile("(?s)```nginx\n(.*?)```").FindSubmatch(manual)[1]
	require.NoError(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), fmt.Appendf(nil, `daemon off; master_process off; pid nginx.pid; events {}
		http { access_log off; client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .; server { listen 127.0.0.1:%s; %s } }`,
		port, bytes.ReplaceAll(location, []byte("http://127.0.0.1:8080"), []byte(server.URL))), 0o600))
	daemon(t, port, nil, "nginx", "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	proxied := &Process{Server: Remote(t, "http://127.0.0.1:"+port)}
	requireCrossing(t, server, proxied)
	item := s.SendToCrew(s.As("circle").NewTask(1)).Items[0]
	proxied.As("technician").Create("uploadPhoto", With(Photo(item, "EQUIPMENT_FOUND", 0), "file", drawn.Large(1)))

	body := `{"query": "mutation { login(input: {email: \"outsider@demo.example\", password: \"` + Password + `\"}) { accessToken } }"}`
	from := &net.Dialer{LocalAddr: &net.TCPAddr{IP: net.IPv4(127, 0, 0, 9)}}
	client := http.Client{Transport: &http.Transport{DialContext: from.DialContext, DisableKeepAlives: true}}
	response, err := client.Do(proxied.Anonymous().Request(http.MethodPost, "/graphql", strings.NewReader(body), "Content-Type", "application/json", "X-Forwarded-For", "203.0.113.7"))
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	require.Equal(t, []string{"127.0.0.9"}, s.Column("SELECT address FROM audit_entries WHERE action = 'SIGN_IN' ORDER BY id DESC LIMIT 1"))
}
