package tenancy

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/pointofsale"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

// PointOfSaleManager is a member who holds subscribers.manage through an appointment whose scope is a point of sale.
type PointOfSaleManager struct {
	MemberID, Email string
	// lasting is set if that has no end.
	lasting bool
}

// PointOfSaleManagers returns a tenant's, by their points of sale.
func (s *Service) PointOfSaleManagers(ctx context.Context, tenantID string) (map[string][]*PointOfSaleManager, error) {
	query := s.db.Member.Query().Where(member.TenantID(tenantID), member.StatusEQ(member.StatusACTIVE),
		member.HasAppointmentsWith(relay.Holds("scope->>'pointOfSaleID' IS NOT NULL"))).Order(member.ByID())
	withRoles(query)
	members, err := query.All(system.Context(ctx))
	managers := map[string][]*PointOfSaleManager{}
	for _, m := range members {
		var found *PointOfSaleManager
		for _, h := range rights.InForce(rights.Holdings(ownFacts(m).Sources([]viewer.Permission{permission.SubscribersManage})), time.Now()) {
			if id := h.Scope.PointOfSaleID; id != nil && h.DesignationID != "" && h.Gives(permission.SubscribersManage) {
				if found == nil {
					found = &PointOfSaleManager{MemberID: m.ID, Email: m.Email}
					managers[*id] = append(managers[*id], found)
				}
				found.lasting = found.lasting || h.Period.Until == nil
			}
		}
	}
	return managers, err
}

// keepManagers refuses a change of rights that took the last lasting manager from an active point of sale.
func (s *Service) keepManagers(ctx context.Context, tenantID string, before map[string][]*PointOfSaleManager) error {
	if len(before) == 0 {
		return nil
	}
	after, err := s.PointOfSaleManagers(ctx, tenantID)
	if err != nil {
		return err
	}
	var bereft []string
	for id := range before {
		if losesLastManager(before[id], after[id]) {
			bereft = append(bereft, id)
		}
	}
	pos, err := s.db.PointOfSale.Query().Where(relay.AnyOf(pointofsale.FieldID, bereft), pointofsale.Active(true)).First(system.Context(ctx))
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return errLastManager(pos)
}

func losesLastManager(before, after []*PointOfSaleManager) bool {
	lasts := func(m *PointOfSaleManager) bool { return m.lasting }
	return len(before) > 0 && len(after) == 0 || slices.ContainsFunc(before, lasts) && !slices.ContainsFunc(after, lasts)
}

func errLastManager(pos *ent.PointOfSale) error {
	return fault.New(fault.Conflict, "LAST_MANAGER", "the point of sale {pointOfSale} keeps its last manager: appoint another first", fault.Quoted(pos.Name))
}

// requireOnePOS keeps a member to one point of sale, besides any that they stand in at.
func requireOnePOS(m rights.Member) error {
	held := []string{relay.Deref(m.ExtrasScope.PointOfSaleID)}
	for _, role := range m.Roles {
		held = append(held, relay.Deref(role.Scope.PointOfSaleID))
	}
	if len(relay.Distinct(held, strings.Clone)) > 1 {
		return fault.New(fault.Conflict, "SECOND_POINT_OF_SALE", "a member works in one point of sale at most")
	}
	return nil
}
