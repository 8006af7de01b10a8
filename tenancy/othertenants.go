package tenancy

import (
	"context"
	"errors"
	"fmt"

	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
)

// openTenant is something that a person can send as X-Tenant-ID.
type openTenant struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

// withOtherTenants adds, to the refusal of one tenant, the others that the person can act for. Their
// requests do not go to another by themselves, since a program would then write to the wrong tenant.
func (s *Service) withOtherTenants(ctx context.Context, userID string, err error) error {
	refusal, isRefusal := errors.AsType[*fault.Error](err)
	if !isRefusal {
		return err
	}
	ctx = system.Context(ctx)
	tenants, err := s.db.Member.Query().Where(member.UserID(userID), member.StatusEQ(member.StatusACTIVE)).
		QueryTenant().Where(tenant.StatusEQ(tenant.StatusACTIVE)).Order(tenant.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("list the person's tenants: %w", err)
	}
	customers, err := s.customersOf(userID).WithSeller().All(ctx)
	if err != nil {
		return fmt.Errorf("list the person's providers: %w", err)
	}
	var open []openTenant
	for _, t := range tenants {
		open = append(open, openTenant{ID: t.ID, Name: t.Name})
	}
	for _, c := range customers {
		open = append(open, openTenant{ID: c.ID, Name: c.Edges.Seller.Name})
	}
	if len(open) == 0 {
		return refusal
	}
	return refusal.With("otherTenants", open)
}
