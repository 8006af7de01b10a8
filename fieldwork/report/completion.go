package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/cpu"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/pdf"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
)

const (
	photosPerReport = 2000
	// Up to this many, photos are sharp enough to read a serial plate. More would make a file too large to mail.
	sharpPhotos = 40
)

// WriteTaskReport writes a PDF of what the caller sees of a task. It names no tenant, so that a
// vendor can pass it on without showing who is above or below.
func (s *Service) WriteTaskReport(ctx context.Context, input fieldwork.TaskInput, file io.Writer) error {
	t, err := s.db.Task.Query().Where(task.ID(input.TaskID)).WithSites(func(q *ent.SiteQuery) { q.Order(site.ByCode()) }).Only(ctx)
	if err != nil {
		return err
	}
	items, itemsErr := t.QueryVerifications().Order(verification.ByID()).All(ctx)
	photos, photosErr := s.db.Photo.Query().Where(photo.TaskID(t.ID), photo.StatusEQ(stored.Current)).
		Order(photo.ByVerificationID(), photo.ByID()).Limit(photosPerReport + 1).All(ctx)
	partOf, err := t.Project(ctx)
	if err := cmp.Or(itemsErr, photosErr, err); err != nil {
		return err
	}
	zone, err := s.zoneOf(ctx, viewer.From(ctx).TenantID)
	if err != nil {
		return err
	}
	items = slices.DeleteFunc(items, fieldwork.IsWithdrawn)
	document := pdf.New("Completion report", t.Title)
	document.Facts(summary(t, partOf, zone)...)
	if len(photos) > photosPerReport {
		photos = photos[:photosPerReport]
		document.Paragraph(fmt.Sprintf("Only the first %d photos are shown.", photosPerReport))
	}
	for _, at := range t.Edges.Sites {
		own := slices.DeleteFunc(slices.Clone(items), func(item *ent.Verification) bool { return item.SiteID != at.ID })
		figures, err := s.figures(ctx, own, photos)
		if err != nil {
			return err
		}
		// One turn for each site, so that a long report lets others' invoices through.
		err = cpu.Documents.Run(ctx, func() error {
			writeSite(document, t, at, own, zone)
			document.Figures(figures...)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return cpu.Documents.Run(ctx, func() error { return document.Write(file) })
}

func moment(at *time.Time, zone *time.Location) string {
	if at == nil {
		return ""
	}
	return at.In(zone).Format("2 Jan 2006, 15:04 MST")
}

func summary(t *ent.Task, partOf *ent.Project, zone *time.Location) []pdf.Fact {
	status := map[task.Status]string{task.StatusDONE: "Done, and under review", task.StatusAPPROVED: "Approved"}[t.Status]
	return []pdf.Fact{
		{Label: "Status", Value: cmp.Or(status, inWords(&t.Status)+": the work is not complete")},
		{Label: "Project", Value: cmp.Or(partOf, &ent.Project{}).Name},
		{Label: "Due", Value: moment(t.DueAt, zone)},
		{Label: "Done", Value: moment(t.DoneAt, zone)},
		{Label: "Checklist", Value: fmt.Sprintf("%d items: %d found, %d not found, %d pending", t.Total, t.Found, t.NotFound, t.Total-t.Found-t.NotFound)},
		{Label: "Task", Value: t.ID},
		{Label: "Printed", Value: moment(new(time.Now()), zone)},
	}
}

var checklistColumns = []pdf.Column{
	{Title: "No.", Weight: 1.3, Right: true}, {Title: "Equipment", Weight: 3.6}, {Title: "Planned serial", Weight: 3.6}, {Title: "Serial found", Weight: 3.6},
	{Title: "Result", Weight: 4.4}, {Title: "Captured", Weight: 3.4},
}

func writeSite(document *pdf.Document, t *ent.Task, at *ent.Site, items []*ent.Verification, zone *time.Location) {
	end := map[string]string{relay.Deref(t.NearEndSiteID): " (near end)", relay.Deref(t.FarEndSiteID): " (far end)"}[at.ID]
	document.Heading(strings.Join(slices.Compact([]string{at.Code, at.Name}), " · ") + end)
	rows := make([][]string, len(items))
	for i, item := range items {
		planned, captured := relay.Deref(item.PlannedSerialNumber), ""
		if !item.Planned {
			planned = "Not planned"
		}
		if item.DistanceMeters != nil {
			captured = fmt.Sprintf("%s, %.0f m from the site", moment(item.VerifiedAt, zone), *item.DistanceMeters)
		}
		rows[i] = []string{strconv.Itoa(i + 1), item.Equipment, planned, relay.Deref(item.SerialNumber), resultOf(item), captured}
	}
	document.Table(checklistColumns, rows)
}

func resultOf(item *ent.Verification) string {
	parts := []string{inWords(&item.Result), inWords(item.NotFoundReason), inWords(item.Condition)}
	if item.SerialMatches != nil && !*item.SerialMatches {
		parts = append(parts, "Serial differs")
	}
	parts = append(parts, relay.Deref(item.Note))
	return strings.Join(slices.Compact(slices.DeleteFunc(parts, func(part string) bool { return part == "" })), ". ")
}

func (s *Service) figures(ctx context.Context, items []*ent.Verification, photos []*ent.Photo) (figures []pdf.Figure, err error) {
	variant := fieldwork.Thumbnail
	if len(photos) <= sharpPhotos {
		variant = fieldwork.Display
	}
	for _, p := range photos {
		at := slices.IndexFunc(items, func(item *ent.Verification) bool { return item.ID == *p.VerificationID })
		if at < 0 {
			continue
		}
		file, _, err := s.work.FileOf(ctx, p, variant)
		if err != nil {
			return nil, err
		}
		figures = append(figures, pdf.Figure{JPEG: file, Caption: fmt.Sprintf("%d. %s: %s", at+1, items[at].Equipment, inWords(&p.Kind))})
	}
	return figures, nil
}
