package processes_test

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/store/storetest"
)

func TestOperationsArePushedAllOrNone(t *testing.T) {
	t.Parallel()
	url := storetest.Migrated.URL(t)
	database := "--database-url=" + url
	manifest := func(bodies ...string) string {
		var operations []registry.Operation
		for _, body := range bodies {
			operations = append(operations, registry.Operation{Hash: registry.Hash(body), Body: body})
		}
		var text bytes.Buffer
		require.NoError(t, registry.Write(&text, operations))
		path := filepath.Join(t.TempDir(), "manifest.json")
		require.NoError(t, os.WriteFile(path, text.Bytes(), 0o600))
		return path
	}
	const good = "query Mine { sites { totalCount } }"
	status, output := teleops.Run("operations", "push", manifest(good, "{ sites { colour } }"), database)
	require.Equal(t, 1, status)
	require.Contains(t, output, "colour")
	require.Contains(t, teleops.Succeeds(t, "operations", "push", "--dry-run", manifest(good), database), "New: 1.")
	require.NotContains(t, teleops.Succeeds(t, "operations", "list", database), "Mine")

	require.Contains(t, teleops.Succeeds(t, "operations", "push", manifest(good), database), registry.Hash(good)+" query Mine")
	require.Contains(t, teleops.Succeeds(t, "operations", "push", manifest(good), database), "New: 0. Registered already: 1.")
	teleops.Succeeds(t, "operations", "push", "../../client/manifest.json", database)
	tools := teleops.Command("operations", "push", "-", database)
	tools.Stdin = strings.NewReader(teleops.Succeeds(t, "operations", "mcp"))
	require.NoError(t, tools.Run())

	_, err := storetest.Direct(t, url).ExecContext(t.Context(), "UPDATE registered_operations SET body = '{ gone }' WHERE name = 'Mine'")
	require.NoError(t, err)
	status, output = teleops.Run("operations", "list", database)
	require.Equal(t, 1, status, "an operation that no longer fits the schema fails the list")
	require.Contains(t, output, "gone")
	teleops.Succeeds(t, "operations", "remove", registry.Hash(good), database)
	require.Contains(t, teleops.Succeeds(t, "operations", "list", database), "McpBillingStatus")
}

func TestSchemaPrintsTheCommittedSDL(t *testing.T) {
	t.Parallel()
	committed, err := os.ReadFile("../../graph/schema.graphql")
	require.NoError(t, err)
	require.Equal(t, string(committed), teleops.Succeeds(t, "schema"))
}

// writeCertificate makes one for loopback, and returns a pool that trusts it alone.
func writeCertificate(t *testing.T, certificatePath, keyPath string) *x509.CertPool {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	require.NoError(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	require.NoError(t, err)
	text := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})
	require.NoError(t, os.WriteFile(certificatePath, text, 0o600))
	require.NoError(t, os.WriteFile(keyPath, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600))
	pool := x509.NewCertPool()
	require.True(t, pool.AppendCertsFromPEM(text))
	return pool
}

func TestServeSpeaksOnlyTLS13AndFollowsARenewal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	certificate, key := filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")
	status, output := teleops.Run("serve", "--tls-cert", certificate, "--tls-key", key)
	require.Equal(t, 1, status)
	require.Contains(t, output, "cert.pem")

	first := writeCertificate(t, certificate, key)
	s := teleops.Serve(t, Sample.URL(t), "--data-dir", dir, "--tls-cert", certificate, "--tls-key", key)
	open := func(config *tls.Config) error {
		client := http.Client{Transport: &http.Transport{TLSClientConfig: config, DisableKeepAlives: true, ForceAttemptHTTP2: true}}
		response, err := client.Do(s.Anonymous().Request(http.MethodGet, "/field/", nil))
		if err == nil {
			require.Equal(t, "HTTP/2.0 200 OK", response.Proto+" "+response.Status)
			err = response.Body.Close()
		}
		return err
	}
	require.NoError(t, open(&tls.Config{RootCAs: first}))
	require.ErrorContains(t, open(&tls.Config{RootCAs: first, MaxVersion: tls.VersionTLS12}), "protocol version")
	require.NoError(t, os.WriteFile(key, []byte("half written"), 0o600))
	require.NoError(t, open(&tls.Config{RootCAs: first}))
	require.NoError(t, open(&tls.Config{RootCAs: writeCertificate(t, certificate, key)}))
}
