// Package web serves the pages that are built into the binary.
package web

import "net/http"

// Mount adds the pages' routes.
func Mount(mux *http.ServeMux) {}
