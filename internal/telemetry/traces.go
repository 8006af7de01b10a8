package telemetry

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
)

const tracerName = "teleops"

// Traces sends spans to a collector. A nil one traces nothing, and costs nothing.
type Traces struct{ provider *sdk.TracerProvider }

// NewTraces posts a share of all traces to an OTLP/HTTP address, in the background. Spans are dropped while that is down.
func NewTraces(ctx context.Context, address string, share float64, version string, logger *slog.Logger) (*Traces, error) {
	exporter, err := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(address))
	if err != nil {
		return nil, err
	}
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { logger.Warn("traces were not sent", "error", err) }))
	about, err := resource.Merge(resource.NewSchemaless(attribute.String("service.name", "teleops"), attribute.String("service.version", version)), resource.Environment())
	// A caller's own wish to be sampled counts for nothing, since anyone can be a caller.
	return &Traces{sdk.NewTracerProvider(sdk.WithBatcher(exporter), sdk.WithResource(about), sdk.WithSampler(sdk.TraceIDRatioBased(share)))}, err
}

// Close sends what is left, if that is quick.
func (t *Traces) Close(ctx context.Context) {
	if t != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
		defer cancel()
		_ = t.provider.Shutdown(ctx)
	}
}

// Span is a step that is being timed. The zero value is one that nobody traces.
type Span struct{ span trace.Span }

// Begin starts a trace, or goes on with that of a request's traceparent header. A job has no header.
func (t *Traces) Begin(ctx context.Context, name string, header http.Header) (context.Context, Span) {
	if t == nil {
		return ctx, Span{}
	}
	kind := trace.SpanKindConsumer
	if header != nil {
		ctx, kind = propagation.TraceContext{}.Extract(ctx, propagation.HeaderCarrier(header)), trace.SpanKindServer
	}
	ctx, span := t.provider.Tracer(tracerName).Start(ctx, name, trace.WithSpanKind(kind))
	if !span.IsRecording() {
		return ctx, Span{}
	}
	return ctx, Span{span}
}

// Step starts a span inside the context's own, if that is traced.
func Step(ctx context.Context, name string) (context.Context, Span) {
	parent := trace.SpanFromContext(ctx)
	if !parent.IsRecording() {
		return ctx, Span{}
	}
	ctx, span := parent.TracerProvider().Tracer(tracerName).Start(ctx, name)
	return ctx, Span{span}
}

// Untraced is for work that lasts hours, and would make a trace without end.
func Untraced(ctx context.Context) context.Context {
	return trace.ContextWithSpanContext(ctx, trace.SpanContext{})
}

// TraceID is "" unless the span is traced.
func (s Span) TraceID() string {
	if s.span == nil {
		return ""
	}
	return s.span.SpanContext().TraceID().String()
}

// Rename is for a name that is known only later.
func (s Span) Rename(name string) {
	if s.span != nil {
		s.span.SetName(name)
	}
}

// Set adds an attribute.
func (s Span) Set(name, value string) {
	if s.span != nil {
		s.span.SetAttributes(attribute.String(name, value))
	}
}

// End says only whether it failed: an error's text may quote a tenant's data.
func (s Span) End(failed bool) {
	if s.span != nil {
		if failed {
			s.span.SetStatus(codes.Error, "")
		}
		s.span.End()
	}
}
