// Package paypage serves an invoice's public page, which needs no sign-in and no script.
package paypage

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"html/template"
	"log/slog"
	"net/http"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/documents"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// It has no form-action, which a browser would also hold the redirect to a gateway to.
const contentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'"

var (
	//go:embed page.html
	source string
	page   = template.Must(template.New("page").Funcs(template.FuncMap{
		"day": calendar.Words, "ink": notices.InkOn, "address": documents.AddressBlock, "text": relay.Deref, "price": money.Display,
		"state": documents.StateName, "settled": documents.Settled,
		"provider": func(p stored.GatewayProvider) string { return gateways.Provider(p).Name() },
	}).Parse(source))
)

// Pages are the routes under notices.PayPath.
type Pages struct {
	Billing   *billing.Service
	Documents *documents.Service
	Logger    *slog.Logger
}

// view has no invoice if there is none to show.
type view struct {
	Invoice       *billing.PublicInvoice
	Path, Problem string
	// Back is set when the payer comes from a gateway.
	Back bool
}

// Mount adds the routes.
func (p Pages) Mount(mux *http.ServeMux) {
	mux.Handle("GET "+notices.PayPath+"home", http.RedirectHandler("/", http.StatusFound))
	mux.Handle("GET "+notices.PayPath+"{token}", p.route(p.show))
	mux.Handle("POST "+notices.PayPath+"{token}", p.route(p.pay))
	mux.Handle("GET "+notices.PayPath+"{token}/back", p.route(p.back))
	mux.Handle("GET "+notices.PayPath+"{token}/pdf", p.route(p.download))
}

func pathOf(inv *ent.Invoice) string { return notices.PayPath + *inv.LinkToken }

func (p Pages) route(serve func(http.ResponseWriter, *http.Request, *ent.Invoice) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex", "Content-Security-Policy": contentSecurityPolicy,
		} {
			w.Header().Set(name, value)
		}
		r = r.WithContext(origin.WithOperation(r.Context(), "publicInvoice"))
		inv, err := p.Billing.InvoiceByLink(r.Context(), r.PathValue("token"))
		if err == nil {
			err = serve(w, r, inv)
		}
		if err != nil {
			status, problem := p.explain(r.Context(), err)
			_ = write(w, status, view{Problem: problem}) // This view has nothing that can fail.
		}
	}
}

func (p Pages) explain(ctx context.Context, err error) (status int, problem string) {
	switch known := store.Tell(ctx, p.Logger, err); known.Code {
	case fault.NotFound:
		return http.StatusNotFound, "This link leads to no invoice. It may have been replaced: ask its sender for a new one."
	case fault.RateLimited:
		return http.StatusTooManyRequests, "There have been too many tries. Please come back later."
	case fault.Conflict, fault.InvalidInput:
		// The message is for the seller's staff, and may be a gateway's own.
		return http.StatusConflict, "It cannot be paid this way now. Please choose another way, or contact the sender."
	default:
		return http.StatusServiceUnavailable, "That did not work. Please try again in a moment."
	}
}

func write(w http.ResponseWriter, status int, v view) error {
	var html bytes.Buffer
	if err := page.Execute(&html, v); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // A client that has gone needs no answer.
	return nil
}

func (p Pages) render(w http.ResponseWriter, r *http.Request, inv *ent.Invoice, status int, problem string) error {
	public, err := p.Billing.ViewInvoice(r.Context(), inv)
	if err != nil {
		return err
	}
	return write(w, status, view{public, pathOf(inv), problem, r.URL.Query().Has("back")})
}

func (p Pages) show(w http.ResponseWriter, r *http.Request, inv *ent.Invoice) error {
	if r.Method == http.MethodHead { // A mail scanner's probe is no viewing.
		return nil
	}
	return p.render(w, r, inv, http.StatusOK, "")
}

func (p Pages) pay(w http.ResponseWriter, r *http.Request, inv *ent.Invoice) error {
	const mostFormBytes = 1 << 10
	r.Body = http.MaxBytesReader(w, r.Body, mostFormBytes)
	address, err := p.Billing.PayByLink(r.Context(), inv, stored.GatewayProvider(r.PostFormValue("provider")))
	if err != nil {
		status, problem := p.explain(r.Context(), err)
		return p.render(w, r, inv, status, problem)
	}
	http.Redirect(w, r, cmp.Or(address, pathOf(inv)), http.StatusSeeOther)
	return nil
}

// back reads nothing that the gateway put in the address, which anybody can write.
func (p Pages) back(w http.ResponseWriter, r *http.Request, inv *ent.Invoice) error {
	_ = p.Billing.CatchUpOnLink(r.Context(), inv) // The webhook or reconciliation makes up for a failure.
	http.Redirect(w, r, pathOf(inv)+"?back", http.StatusSeeOther)
	return nil
}

func (p Pages) download(w http.ResponseWriter, r *http.Request, inv *ent.Invoice) error {
	file, err := p.Documents.Attachment(system.Context(r.Context()), inv.ID)
	if err == nil {
		w.Header().Set("Content-Type", file.ContentType)
		w.Header().Set("Content-Disposition", `attachment; filename="`+file.Name+`"`)
		_, _ = w.Write(file.Content) // A client that has gone needs no answer.
	}
	return err
}
