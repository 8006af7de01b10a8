package web

import (
	"bytes"
	"crypto/rand"
	"net/http"
	"strings"
)

// The console's page has this where its nonce goes. Its components write style elements, and no script is inline.
const noncePlaceholder = "STYLE_NONCE"

// console serves its one page at every address that a browser opens and no other route has. The page picks the screen.
func console(tileSource string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		isOpened := r.URL.Path == "/" || strings.Contains(r.Header.Get("Accept"), "text/html")
		page, err := dist.ReadFile("dist/console/index.html.gz")
		if err == nil {
			page, err = decompress(page)
		}
		if err != nil || !isOpened || r.Method != http.MethodGet && r.Method != http.MethodHead {
			http.NotFound(w, r)
			return
		}
		nonce, header := rand.Text(), w.Header()
		header.Set("Content-Type", contentTypes[".html"])
		header.Set("Cache-Control", "no-store")
		header.Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'nonce-"+nonce+"'; "+
			strings.TrimSpace("img-src 'self' data: "+tileSource)+"; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("X-Content-Type-Options", "nosniff")
		_, _ = w.Write(bytes.Replace(page, []byte(noncePlaceholder), []byte(nonce), 1)) // A client that has gone needs no answer.
	}
}
