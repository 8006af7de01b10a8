// Package report adds up field work: planned against found, a task's completion, and how vendors and circles do.
package report

import (
	"context"
	"strings"
	"time"

	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// The kinds of export.
const (
	ReconciliationExport = "reconciliation"
	TaskExport           = "task report"
)

// Service is the package's operations. Each reads only what its caller may.
type Service struct {
	db      *store.DB
	tenancy *tenancy.Service
	work    *fieldwork.Service
	zoneOf  ZoneOf
}

// ZoneOf returns the time zone that a tenant's reports are printed in.
type ZoneOf func(ctx context.Context, tenantID string) (*time.Location, error)

// New returns the service, and registers its exports.
func New(db *store.DB, tenants *tenancy.Service, work *fieldwork.Service, zoneOf ZoneOf) *Service {
	tenants.Exports[ReconciliationExport], tenants.Exports[TaskExport] = permission.TasksRead, permission.TasksRead
	return &Service{db, tenants, work, zoneOf}
}

// inWords turns USED_BY_BSS into "Used by BSS".
func inWords[T ~string](value *T) string {
	if value == nil || *value == "" {
		return ""
	}
	words := strings.NewReplacer("_", " ", "bss", "BSS", "rfi", "RFI").Replace(strings.ToLower(string(*value)))
	return strings.ToUpper(words[:1]) + words[1:]
}
