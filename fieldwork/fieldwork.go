// Package fieldwork holds sites, teams, the tasks that go down a chain, and their verification.
package fieldwork

import (
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// rowsPerInsert keeps a statement well below PostgreSQL's 65,535 parameters.
const rowsPerInsert = 1000

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	db      *store.DB
	tenancy *tenancy.Service
}

// New returns the service.
func New(db *store.DB, tenants *tenancy.Service) *Service { return &Service{db: db, tenancy: tenants} }
