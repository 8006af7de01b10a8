package web

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func get(t *testing.T, target, acceptEncoding string) *httptest.ResponseRecorder {
	t.Helper()
	mux := http.NewServeMux()
	Mount(mux, "https://tiles.example")
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, nil)
	request.Header.Set("Accept-Encoding", acceptEncoding)
	response := httptest.NewRecorder()
	mux.ServeHTTP(response, request)
	return response
}

func TestPageIsNeverStaleAndNamesOnlyItsOwnAssets(t *testing.T) {
	t.Parallel()
	for _, target := range []string{"/graphiql", "/graphiql/"} {
		response := get(t, target, "")
		require.Equal(t, http.StatusOK, response.Code, target)
		assert.Equal(t, "text/html; charset=utf-8", response.Header().Get("Content-Type"))
		assert.Equal(t, "no-cache", response.Header().Get("Cache-Control"))
		assert.Contains(t, response.Header().Get("Content-Security-Policy"), "default-src 'self';")

		links := regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(response.Body.String(), -1)
		require.NotEmpty(t, links)
		for _, link := range links {
			require.Regexp(t, "^/assets/", link[1])
			assert.Equal(t, http.StatusOK, get(t, link[1], "gzip").Code, link[1])
		}
	}
}

func TestFieldAppIsServedUnderItsOwnPathAndPolicy(t *testing.T) {
	t.Parallel()
	require.Equal(t, "/field/", get(t, "/field", "").Header().Get("Location"))
	page := get(t, "/field/", "")
	assert.NotContains(t, page.Header().Get("Content-Security-Policy"), "unsafe")
	links := regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page.Body.String(), -1)
	require.NotEmpty(t, links)
	for _, link := range links {
		require.Regexp(t, "^/field/", link[1])
		assert.NotEmpty(t, get(t, link[1], "gzip").Header().Get("Content-Security-Policy"), link[1])
	}
	assert.Equal(t, "no-cache", get(t, "/field/worker.js", "gzip").Header().Get("Cache-Control"), "or no phone would learn of an update")
}

func TestConsoleHasAStrictPolicyWithANewNonceEachTime(t *testing.T) {
	t.Parallel()
	first, second := get(t, "/", ""), get(t, "/", "")
	policy := first.Header().Get("Content-Security-Policy")
	assert.NotContains(t, policy, "unsafe")
	assert.Contains(t, policy, "img-src 'self' data: https://tiles.example;")
	assert.Contains(t, first.Body.String(), regexp.MustCompile(`nonce-(\w+)`).FindStringSubmatch(policy)[1])
	assert.NotEqual(t, policy, second.Header().Get("Content-Security-Policy"))
	assert.Equal(t, http.StatusNotFound, get(t, "/robots.txt", "").Code, "only a browser that opens an address gets the page")
}

func TestEveryAssetIsHashedTypedAndCachedForever(t *testing.T) {
	t.Parallel()
	files, err := fs.ReadDir(dist, "dist/assets")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		assert.Regexp(t, `-[\w-]{8}\.\w+\.gz$`, file.Name())
		response := get(t, "/assets/"+strings.TrimSuffix(file.Name(), ".gz"), "gzip")
		require.Equal(t, http.StatusOK, response.Code, file.Name())
		assert.NotEmpty(t, response.Header().Get("Content-Type"), "add the type of %s to contentTypes", file.Name())
		assert.Contains(t, response.Header().Get("Cache-Control"), "immutable")
	}
}

func TestGzipGoesOnlyToClientsThatAcceptIt(t *testing.T) {
	t.Parallel()
	for acceptEncoding, wantGzip := range map[string]bool{
		"gzip, deflate, br": true, "br, GZIP; q=0.5": true, "*": true,
		"": false, "identity": false, "br": false, "gzip;q=0": false, "*, gzip;q=0.0": false, "*;q=0": false,
	} {
		response := get(t, "/graphiql", acceptEncoding)
		assert.Equal(t, "Accept-Encoding", response.Header().Get("Vary"))
		require.Equal(t, wantGzip, response.Header().Get("Content-Encoding") == "gzip", acceptEncoding)
		body := response.Body.Bytes()
		if wantGzip {
			var err error
			body, err = decompress(body)
			require.NoError(t, err)
		}
		assert.Contains(t, string(body), "<title>GraphiQL", acceptEncoding)
	}
}

func TestOtherPathsAreNotFoundAndNotCached(t *testing.T) {
	t.Parallel()
	for _, target := range []string{"/graphiql/other", "/assets/", "/assets/missing.js", "/assets/..%2Fgraphiql%2Findex.html"} {
		response := get(t, target, "gzip")
		assert.Equal(t, http.StatusNotFound, response.Code, target)
		assert.Empty(t, response.Header().Get("Cache-Control"), target)
	}
}
