// Package web serves the pages that are built into the binary.
package web

import (
	"bytes"
	"compress/gzip"
	"embed"
	"io"
	"net/http"
	"path"
	"strconv"
	"strings"
)

// dist is what `make web` builds. It holds each file as gzip only, under its name plus ".gz".
//
//go:embed all:dist
var dist embed.FS

const (
	// An asset's name has the hash of its content, and a page names the present ones.
	cacheForever    = "public, max-age=31536000, immutable"
	alwaysAskServer = "no-cache"

	// Monaco writes style elements, and draws its error marks with data: images.
	graphiQLPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; " +
		"object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
	// The field app shows the photos that are still on the phone as blob: images.
	fieldPolicy = "default-src 'self'; img-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

// contentTypes is our own because the answers of package mime depend on the host's files.
var contentTypes = map[string]string{
	".css":         "text/css; charset=utf-8",
	".html":        "text/html; charset=utf-8",
	".js":          "text/javascript; charset=utf-8",
	".png":         "image/png",
	".svg":         "image/svg+xml",
	".ttf":         "font/ttf",
	".webmanifest": "application/manifest+json",
}

// Mount adds the pages' routes. The console may load images from the tile source too, which may be "".
func Mount(mux *http.ServeMux, tileSource string) {
	mux.Handle("/", console(tileSource))
	graphiQL := page("graphiql/index.html", graphiQLPolicy)
	mux.Handle("GET /graphiql", graphiQL)
	mux.Handle("GET /graphiql/{$}", graphiQL)
	mux.HandleFunc("GET /assets/{name}", func(w http.ResponseWriter, r *http.Request) {
		serveFile(w, r, "assets/"+r.PathValue("name"), cacheForever, graphiQLPolicy)
	})
	mux.Handle("GET /field/{$}", page("field/index.html", fieldPolicy))
	mux.Handle("GET /field/worker.js", page("field/worker.js", fieldPolicy))
	mux.Handle("GET /field/app.webmanifest", page("field/app.webmanifest", fieldPolicy))
	mux.HandleFunc("GET /field/assets/{name}", func(w http.ResponseWriter, r *http.Request) {
		serveFile(w, r, "field/assets/"+r.PathValue("name"), cacheForever, fieldPolicy)
	})
}

func page(name, policy string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { serveFile(w, r, name, alwaysAskServer, policy) }
}

func serveFile(w http.ResponseWriter, r *http.Request, name, cacheControl, policy string) {
	body, err := dist.ReadFile("dist/" + name + ".gz")
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	if acceptsGzip(r) {
		header.Set("Content-Encoding", "gzip")
	} else if body, err = decompress(body); err != nil {
		http.Error(w, "this build's copy of the file is damaged", http.StatusInternalServerError)
		return
	}
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	header.Set("Content-Length", strconv.Itoa(len(body)))
	header.Set("Cache-Control", cacheControl)
	header.Set("Content-Security-Policy", policy) // On scripts too: a worker obeys its own.
	header.Set("X-Content-Type-Options", "nosniff")
	header.Add("Vary", "Accept-Encoding")
	_, _ = w.Write(body) // A client that has gone needs no answer.
}

func acceptsGzip(r *http.Request) bool {
	accepted := false
	for option := range strings.SplitSeq(strings.ToLower(strings.Join(r.Header.Values("Accept-Encoding"), ",")), ",") {
		coding, weight, _ := strings.Cut(strings.ReplaceAll(option, " ", ""), ";q=")
		quality, err := strconv.ParseFloat(weight, 64)
		allowed := err != nil || quality > 0
		switch coding {
		case "gzip":
			return allowed
		case "*":
			accepted = allowed
		}
	}
	return accepted
}

func decompress(compressed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
