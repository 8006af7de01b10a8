package app

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/teleops/teleops/app/export"
	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/documents"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/fieldwork/report"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/tenancy"
)

// exported is a file that a link leads to.
type exported struct {
	name, contentType string
	write             func(context.Context, io.Writer) error
}

// exportOf decodes a link's arguments.
func exportOf[A any](link tenancy.Link, write func(context.Context, A, io.Writer) error, describe func(A) (name, contentType string)) (exported, error) {
	var arguments A
	err := json.Unmarshal(link.Arguments, &arguments)
	name, contentType := describe(arguments)
	return exported{name, contentType, func(ctx context.Context, file io.Writer) error { return write(ctx, arguments, file) }}, err
}

func sheetFile(name string, format sheets.Format) (string, string) {
	return name + format.Extension(), format.ContentType()
}

func (s *Server) exportFor(link tenancy.Link) (exported, error) {
	switch work, reports := s.Services.Fieldwork, s.Services.Reports; link.Kind {
	case tenancy.AuditExport:
		return exportOf(link, s.Services.Tenancy.WriteAuditTrail, func(tenancy.AuditFilter) (string, string) { return sheetFile("audit-trail", sheets.CSV) })
	case fieldwork.SitesExport:
		return exportOf(link, work.WriteSites, func(a fieldwork.ExportSitesInput) (string, string) { return sheetFile("sites", a.Format) })
	case fieldwork.InventoryExport:
		return exportOf(link, work.WriteInventory, func(a fieldwork.ExportInventoryInput) (string, string) { return sheetFile("inventory", a.Format) })
	case report.ReconciliationExport:
		return exportOf(link, reports.WriteReconciliation, func(report.ReconciliationInput) (string, string) { return sheetFile("reconciliation", sheets.XLSX) })
	case report.TaskExport:
		return exportOf(link, reports.WriteTaskReport, func(fieldwork.TaskInput) (string, string) { return "completion-report.pdf", "application/pdf" })
	case documents.RegisterExport:
		return exportOf(link, s.Services.Documents.WriteRegister, documents.ExportInvoicesInput.FileName)
	case tenancy.TenantExport:
		return exported{"teleops-export.zip", "application/zip", func(ctx context.Context, file io.Writer) error { return export.Write(ctx, s.executor, file) }}, nil
	}
	return exported{}, fmt.Errorf("a link is of the unknown kind %q", link.Kind)
}

func (s *Server) serveDownload(w http.ResponseWriter, r *http.Request) error {
	ctx, link, err := s.Services.Tenancy.OpenLink(r.Context(), r.URL.Query().Get("token"))
	if err != nil {
		return err
	}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	switch r = r.WithContext(ctx); link.Kind {
	case fieldwork.PhotoLink:
		return s.servePhoto(w, r, link)
	case billing.ProofLink:
		return s.serveProof(w, r, link)
	case documents.FileLink:
		return s.serveDocument(w, r, link)
	}
	return s.serveExport(w, r, link)
}

func (s *Server) serveDocument(w http.ResponseWriter, r *http.Request, link tenancy.Link) error {
	var (
		wanted documents.File
		file   bytes.Buffer
	)
	if err := json.Unmarshal(link.Arguments, &wanted); err != nil {
		return err
	}
	name, contentType, err := s.Services.Documents.Write(r.Context(), wanted, &file)
	if err == nil {
		attach(w, r, name, contentType, bytes.NewReader(file.Bytes()))
	}
	return err
}

func (s *Server) serveProof(w http.ResponseWriter, r *http.Request, link tenancy.Link) error {
	var paymentID string
	if err := json.Unmarshal(link.Arguments, &paymentID); err != nil {
		return err
	}
	name, contentType, content, err := s.Services.Billing.OpenProof(r.Context(), paymentID)
	if err == nil {
		attach(w, r, name, contentType, bytes.NewReader(content))
	}
	return err
}

func attach(w http.ResponseWriter, r *http.Request, name, contentType string, file io.ReadSeeker) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	r.Header.Del("Range") // Each request makes the file anew, so its parts would not fit together.
	http.ServeContent(w, r, "", time.Time{}, file)
}

func (s *Server) servePhoto(w http.ResponseWriter, r *http.Request, link tenancy.Link) error {
	var file fieldwork.PhotoFile
	if err := json.Unmarshal(link.Arguments, &file); err != nil {
		return err
	}
	content, format, err := s.Services.Fieldwork.OpenPhoto(r.Context(), file)
	if err != nil {
		return err
	}
	disposition := "attachment" // An original is a user's bytes, so no browser gets to run it as a page.
	if file.Variant == fieldwork.Display || file.Variant == fieldwork.Thumbnail {
		disposition = "inline"
	}
	w.Header().Set("Content-Type", format.ContentType())
	w.Header().Set("Content-Disposition", disposition+`; filename="`+file.ID+format.Extension()+`"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
	return nil
}

// serveExport writes the whole file before it sends any, so that a failure has a status and
// nobody takes half an export for all of it.
func (s *Server) serveExport(w http.ResponseWriter, r *http.Request, link tenancy.Link) error {
	wanted, err := s.exportFor(link)
	if err := cmp.Or(err, s.Services.Tenancy.BeginExport(r.Context(), link.Kind)); err != nil {
		return err
	}
	file, err := os.CreateTemp("", "teleops-export-")
	if err != nil {
		return err
	}
	defer file.Close()
	if err := os.Remove(file.Name()); err != nil { // Unlinked, it leaves nothing behind after a crash.
		return err
	}
	if err := wanted.write(r.Context(), file); err != nil {
		if over := fieldwork.AsLimit(err); over != nil {
			return over
		}
		return err
	}
	attach(w, r, wanted.name, wanted.contentType, file)
	return nil
}
