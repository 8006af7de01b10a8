package app

import (
	"cmp"
	"log/slog"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/fair"

	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/notify/notices"
)

const requestIDHeader = "X-Request-ID"

// bodyTimeout frees the server of a client that stops in the middle of a body, whichever route it is for.
const bodyTimeout = 30 * time.Second

// A proxy's own id is kept, if it is safe to log and to send back.
var usableRequestID = regexp.MustCompile(`^[\w.:-]{1,100}$`)

// observe gives each request an id, an origin and a trace, and logs and counts it when it ends.
// It logs no query string, which may hold variables.
func (s *Server) observe(routes *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id := r.Header.Get(requestIDHeader)
		if !usableRequestID.MatchString(id) {
			id = ids.New("req")
		}
		w.Header().Set(requestIDHeader, id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		ctx, start := logging.WithRequest(r.Context(), id), time.Now()
		ctx, span := s.Services.DB.Traces.Begin(origin.With(ctx, origin.Of(r, s.settings.TrustedProxies)), "request", r.Header)
		ctx = fair.WithCaller(ctx, origin.From(ctx).Network())
		if r.ContentLength != 0 { // A route that takes large bodies allows more. Only a test's recorder has no deadlines.
			_ = http.NewResponseController(w).SetReadDeadline(start.Add(bodyTimeout))
		}
		if traceID := span.TraceID(); traceID != "" {
			logging.Set(ctx, "trace_id", traceID)
		}
		recorder, r := &statusRecorder{ResponseWriter: w, status: http.StatusOK}, r.WithContext(ctx)
		routes.ServeHTTP(recorder, r)

		route, status := cmp.Or(r.Pattern, "other"), strconv.Itoa(recorder.status)
		s.Services.DB.Metrics.Requests.WithLabelValues(route, status).Inc()
		span.Rename(route)
		span.Set("http.response.status_code", status)
		span.End(recorder.status >= http.StatusInternalServerError)
		level, path := slog.LevelInfo, r.URL.Path
		if path == "/healthz" || path == "/readyz" || path == "/metrics" {
			level = slog.LevelDebug
		}
		if strings.Contains(strings.ToLower(path), notices.PayPath) { // The rest is the link's secret.
			path = notices.PayPath + "…"
		}
		s.logger.LogAttrs(ctx, level, "request",
			slog.String("method", r.Method), slog.String("path", path[:min(len(path), 200)]), slog.Int("status", recorder.status),
			slog.Float64("duration_ms", float64(time.Since(start).Microseconds())/1000))
	})
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (r *statusRecorder) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

// Unwrap lets handlers reach the connection, to flush it or take it over.
func (r *statusRecorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }
