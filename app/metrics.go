package app

import (
	"crypto/subtle"
	"net/http"
	"net/http/pprof"
)

// mountMetrics takes a fixed token and not an API key, so that it still answers when the database does not.
func (s *Server) mountMetrics(mux *http.ServeMux) {
	guard := func(pattern string, next http.Handler) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			switch token := s.settings.MetricsToken; {
			case token == "":
				http.Error(w, "this is off until the server has a --metrics-token", http.StatusNotFound)
			case subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+token)) != 1:
				w.Header().Set("WWW-Authenticate", "Bearer")
				http.Error(w, "send the --metrics-token as a bearer token", http.StatusUnauthorized)
			default:
				next.ServeHTTP(w, r)
			}
		})
	}
	guard("GET /metrics", s.Services.DB.Metrics.Handler)
	// The command line is left out, since flags may hold secrets.
	guard("GET /debug/pprof/", http.HandlerFunc(pprof.Index))
	guard("GET /debug/pprof/profile", http.HandlerFunc(pprof.Profile))
}
