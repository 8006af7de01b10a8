// Package telemetry counts and traces what a server does. Neither ever holds a tenant's data.
package telemetry

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Metrics are those of one server. Labels come from the program, and never from a request, so their number is bounded.
type Metrics struct {
	prometheus.Registerer
	// Handler serves them to Prometheus.
	Handler       http.Handler
	Requests      *prometheus.CounterVec
	Operations    *prometheus.HistogramVec
	Errors        *prometheus.CounterVec
	Subscriptions prometheus.Gauge
	Jobs          *prometheus.HistogramVec
}

// NewMetrics includes those of the Go runtime and of the process.
func NewMetrics() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	own := promauto.With(registry)
	return &Metrics{
		Registerer: registry,
		// The rest matters most when the database cannot give its figures.
		Handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError}),
		Requests: own.NewCounterVec(prometheus.CounterOpts{Name: "teleops_http_requests_total", Help: "Requests that have ended."}, []string{"route", "status"}),
		Operations: own.NewHistogramVec(prometheus.HistogramOpts{
			Name: "teleops_operation_seconds", Help: "Queries and mutations, by their first root field.", Buckets: []float64{.005, .02, .05, .1, .2, .5, 1, 5, 30},
		}, []string{"kind", "field"}),
		Errors:        own.NewCounterVec(prometheus.CounterOpts{Name: "teleops_errors_total", Help: "Errors that callers were given."}, []string{"code"}),
		Subscriptions: own.NewGauge(prometheus.GaugeOpts{Name: "teleops_subscriptions", Help: "Subscriptions that are open."}),
		Jobs: own.NewHistogramVec(prometheus.HistogramOpts{
			Name: "teleops_job_seconds", Help: "Tries of background jobs.", Buckets: []float64{.05, .5, 5, 60, 600},
		}, []string{"kind", "outcome"}),
	}
}
