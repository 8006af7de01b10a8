package app

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/teleops/teleops/app/export"
	"github.com/teleops/teleops/tenancy"
)

// download is one kind of link.
type download struct {
	name, contentType string
	write             func(ctx context.Context, arguments json.RawMessage, file io.Writer) error
}

func (s *Server) downloads() map[string]download {
	return map[string]download{
		tenancy.AuditExport: {"audit-trail.csv", "text/csv; charset=utf-8", func(ctx context.Context, arguments json.RawMessage, file io.Writer) error {
			var filter tenancy.AuditFilter
			if err := json.Unmarshal(arguments, &filter); err != nil {
				return err
			}
			return s.Services.Tenancy.WriteAuditTrail(ctx, filter, file)
		}},
		tenancy.TenantExport: {"teleops-export.zip", "application/zip", func(ctx context.Context, _ json.RawMessage, file io.Writer) error {
			return export.Write(ctx, s.executor, file)
		}},
	}
}

// serveDownload writes the whole file before it sends any, so that a failure has a status and
// nobody takes half an export for all of it.
func (s *Server) serveDownload(w http.ResponseWriter, r *http.Request) error {
	ctx, link, err := s.Services.Tenancy.OpenLink(r.Context(), r.URL.Query().Get("token"))
	if err != nil {
		return err
	}
	if err := s.Services.Tenancy.BeginExport(ctx, link.Kind); err != nil {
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
	kind := s.downloads()[link.Kind]
	if err := kind.write(ctx, link.Arguments, file); err != nil {
		return err
	}
	w.Header().Set("Content-Type", kind.contentType)
	w.Header().Set("Content-Disposition", `attachment; filename="`+kind.name+`"`)
	w.Header().Set("Cache-Control", "no-store")
	r.Header.Del("Range") // Each request makes the file anew, so its parts would not fit together.
	http.ServeContent(w, r, "", time.Time{}, file)
	return nil
}
