package tenancy

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

// SuperAdmin is the name of the one designation that is built in.
const SuperAdmin = "Super Admin"

const (
	highestApprovalLevel  = 100
	designationsPerTenant = 1000
)

var definingRoles = []viewer.Permission{permission.DesignationsManage}

// CreateDesignationInput is a new role.
type CreateDesignationInput struct {
	Name           string `validate:"line,max=100"`
	ParentID       *string
	Permissions    []string `validate:"max=500,unique"`
	ApprovalLevel  int      `validate:"min=0,max=100"`
	SpendingLimit  *money.Input
	ForPointOfSale bool
	IdempotencyKey string
}

// UpdateDesignationInput changes what is given.
type UpdateDesignationInput struct {
	Name               *string `validate:"omitnil,line,max=100"`
	ParentID           *string
	Permissions        []string `validate:"max=500,unique"`
	ApprovalLevel      *int     `validate:"omitnil,min=0,max=100"`
	SpendingLimit      *money.Input
	ClearSpendingLimit bool
	ClearParent        bool
}

// tree is a tenant's designations by their ids.
type tree map[string]*ent.Designation

func (s *Service) designationTree(ctx context.Context, tenantID string) (tree, error) {
	all, err := s.db.Designation.Query().Where(designation.TenantID(tenantID)).All(system.Context(ctx))
	return relay.Index(all, (*ent.Designation).NodeID), err
}

func (t tree) isBelow(id, above string) bool {
	for d := t[id]; d != nil && d.ParentID != nil; d = t[*d.ParentID] {
		if *d.ParentID == above {
			return true
		}
	}
	return false
}

func (t tree) named(name string) *ent.Designation {
	for _, d := range t {
		if strings.EqualFold(d.Name, name) {
			return d
		}
	}
	return nil
}

// CreateDesignation adds a role, by default directly under Super Admin.
func (s *Service) CreateDesignation(ctx context.Context, input CreateDesignationInput) (*ent.Designation, error) {
	return changeRightsOnce(ctx, s, input.IdempotencyKey, definingRoles, func(ctx context.Context, c rightsChange) (*ent.Designation, error) {
		return s.createDesignation(ctx, c, input)
	})
}

func (s *Service) createDesignation(ctx context.Context, c rightsChange, input CreateDesignationInput) (*ent.Designation, error) {
	all, err := s.designationTree(ctx, c.TenantID)
	if err := cmp.Or(err, roomForOne(len(all), designationsPerTenant, "designations")); err != nil {
		return nil, err
	}
	validate.Trim(&input.Name)
	faults := validate.Struct(input)
	c.known.check("permissions", input.Permissions, &faults)
	limit := input.SpendingLimit.Read("spendingLimit", &faults)
	parent := all[*cmp.Or(input.ParentID, &all.named(SuperAdmin).ID)]
	if parent == nil {
		faults.Add("parentID", "DESIGNATION_UNKNOWN", "must be the id of a designation")
	}
	if err := cmp.Or(faults.Err(), all.checkName(input.Name, "")); err != nil {
		return nil, err
	}
	created, err := s.db.Designation.Create().SetTenantID(c.TenantID).SetName(input.Name).SetParentID(parent.ID).SetLevel(parent.Level + 1).
		SetPermissions(asText[string](input.Permissions)).SetApprovalLevel(input.ApprovalLevel).SetSpendingLimit(limit).SetForPointOfSale(input.ForPointOfSale).Save(ctx)
	if err != nil {
		return nil, err
	}
	return created, s.checkGift(ctx, nil, []viewer.Holding{holdingOfDesignation(created)})
}

func (t tree) checkName(name, ownID string) error {
	if other := t.named(name); other != nil && other.ID != ownID {
		return fault.At(fault.Conflict, "name", "DESIGNATION_NAME_TAKEN", "is the name of another of your designations")
	}
	return nil
}

func (s *Service) lockDesignation(ctx context.Context, mutation, id string) (*ent.Designation, error) {
	d, err := s.db.Designation.Lock(ctx, id)
	if err != nil {
		return nil, err
	}
	_, err = requireAction(ctx, designationActions, mutation, d, s.designationStates)
	return d, err
}

// UpdateDesignation changes a role for all who hold it.
func (s *Service) UpdateDesignation(ctx context.Context, id string, input UpdateDesignationInput) (*ent.Designation, error) {
	return changeRights(ctx, s, definingRoles, func(ctx context.Context, c rightsChange) (*ent.Designation, error) {
		d, err := s.lockDesignation(ctx, "updateDesignation", id)
		if err != nil {
			return nil, err
		}
		all, err := s.designationTree(ctx, c.TenantID)
		if err != nil {
			return nil, err
		}
		if input.ClearParent && input.ParentID != nil {
			return nil, errSetAndCleared("clearParent")
		}
		if input.ClearParent {
			input.ParentID = &all.named(SuperAdmin).ID
		}
		validate.Trim(input.Name)
		faults := validate.Struct(input)
		c.known.check("permissions", input.Permissions, &faults)
		update := d.Update().SetNillableName(input.Name).SetNillableApprovalLevel(input.ApprovalLevel)
		if limit := input.SpendingLimit.Read("spendingLimit", &faults); limit != nil || input.ClearSpendingLimit {
			update.SetSpendingLimit(limit)
		}
		if input.Permissions != nil {
			update.SetPermissions(input.Permissions)
		}
		parent := all[*cmp.Or(input.ParentID, d.ParentID)]
		if parent == nil || parent.ID == id || all.isBelow(parent.ID, id) {
			faults.Add("parentID", "DESIGNATION_CYCLE", "must be a designation that is not this one or below it")
		}
		if err := cmp.Or(faults.Err(), all.checkName(*cmp.Or(input.Name, &d.Name), id)); err != nil {
			return nil, err
		}
		updated, err := update.SetParentID(parent.ID).SetLevel(parent.Level + 1).Save(ctx)
		if err != nil {
			return nil, err
		}
		below := slices.DeleteFunc(slices.Collect(maps.Keys(all)), func(other string) bool { return !all.isBelow(other, id) })
		var moved []viewer.Holding
		if parent.ID != *d.ParentID { // Whoever is above a designation can appoint to it, and manage its holders.
			for _, other := range append(below, id) {
				moved = append(moved, holdingOfDesignation(all[other]))
			}
		}
		return updated, cmp.Or(s.checkRedefinition(ctx, d, updated), s.checkGift(ctx, nil, moved),
			s.db.Designation.Update().Where(relay.AnyOf(designation.FieldID, below)).AddLevel(updated.Level-d.Level).Exec(ctx))
	})
}

// checkRedefinition counts a raised limit as a gift even if the role has no use for it, since its
// holders may have one through their overrides or extras.
func (s *Service) checkRedefinition(ctx context.Context, old, updated *ent.Designation) error {
	before, after := holdingOfDesignation(old), holdingOfDesignation(updated)
	if !rights.SpendsNoMore(after, before) {
		after.Permissions = append(after.Permissions, permission.With(permission.Spends)...)
	}
	if after.ApprovalLevel > before.ApprovalLevel {
		after.Permissions = append(after.Permissions, permission.With(permission.Approves)...)
	}
	overriding, err := updated.QueryAppointments().Where(appointment.Or(appointment.ApprovalLevelNotNil(), appointment.SpendingLimitNotNil())).
		All(system.Context(ctx))
	// A permission that is added comes with the limits of each appointment, and not only the designation's.
	for _, a := range append(overriding, &ent.Appointment{}) {
		err = cmp.Or(err, s.checkGift(ctx, []viewer.Holding{overridden(before, a)}, []viewer.Holding{overridden(after, a)}))
	}
	return err
}

// DeleteDesignation removes a role that nobody holds and nothing hangs under.
func (s *Service) DeleteDesignation(ctx context.Context, id string) (string, error) {
	return changeRights(ctx, s, definingRoles, func(ctx context.Context, _ rightsChange) (string, error) {
		d, err := s.lockDesignation(ctx, "deleteDesignation", id)
		if err != nil {
			return "", err
		}
		return id, s.db.Designation.DeleteOne(d).Exec(ctx)
	})
}
