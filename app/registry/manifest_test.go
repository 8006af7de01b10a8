package registry_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/registry"
)

// A phone that has not updated still sends the hashes of older releases, which the manifests keep.
func TestTheSchemaBreaksNoOperationThatWeShip(t *testing.T) {
	t.Parallel()
	builtIn, err := registry.BuiltIn()
	require.NoError(t, err)
	require.NotEmpty(t, builtIn)
	file, err := os.ReadFile("../../client/manifest.json")
	require.NoError(t, err)
	ofTheClient, err := registry.Read(bytes.NewReader(file))
	require.NoError(t, err)
	for _, o := range append(builtIn, ofTheClient...) {
		_, err := api.Parse(o.Body)
		require.NoError(t, err, "%s %s", o.Name, o.Hash)
	}
}

func manifestOf(t *testing.T, operations ...registry.Operation) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, registry.Write(&text, operations))
	return text.String()
}

func TestAManifestReadsTheSameHoweverItWasSaved(t *testing.T) {
	t.Parallel()
	const body = "query Ñ {\n  __typename # भोपाल\n}"
	want := registry.Operation{Hash: registry.Hash(body), Name: "N", Kind: "query", Body: body}
	clean := manifestOf(t, want)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	for _, text := range []string{clean, "\ufeff" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), wide, strings.Replace(clean, want.Hash, strings.ToUpper(want.Hash), 1)} {
		read, err := registry.Read(strings.NewReader(text))
		require.NoError(t, err)
		require.Equal(t, []registry.Operation{want}, read)
	}
}

func TestABadManifestIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                                "not valid JSON at line 1",
		"{\n\n,":                          "not valid JSON at line 3",
		`{"version": "1"}`:                "version cannot be the string",
		"\xe9":                            "not UTF-8",
		`{"abc": "{ __typename }"}`:       "apollo-persisted-query-manifest",
		manifestOf(t):                     "has no operations",
		strings.Repeat(" ", 16<<20) + "1": "larger than 16 MiB",
		manifestOf(t, make([]registry.Operation, 5001)...):                             "more than 5000",
		manifestOf(t, registry.Operation{Hash: "1", Name: "Mine", Body: "{ viewer }"}): `operation 1 ("Mine") has an id that is not the SHA-256`,
	} {
		_, err := registry.Read(strings.NewReader(text))
		require.ErrorContains(t, err, want)
	}
}
