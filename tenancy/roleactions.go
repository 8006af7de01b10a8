package tenancy

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/custompermission"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/permissioncategory"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// usedRecord is the state of a record that can be deleted only while nothing depends on it.
type usedRecord[Row any] struct {
	row     Row
	isInUse bool
}

func usedRecords[Row relay.Row[Row]](rows []Row, idsInUse []string) map[string]usedRecord[Row] {
	states := map[string]usedRecord[Row]{}
	for _, row := range rows {
		states[row.NodeID()] = usedRecord[Row]{row: row, isInUse: slices.Contains(idsInUse, row.NodeID())}
	}
	return states
}

// Designations.

type designationState = usedRecord[*ent.Designation]

var designationActions = actions.Table[designationState]{
	{Mutation: "updateDesignation", Check: mayChangeDesignation},
	{Mutation: "deleteDesignation", Check: actions.All(mayChangeDesignation, requireUnusedDesignation)},
}

// DesignationActions returns the mutations that the caller can run on the designation now.
func (s *Service) DesignationActions(ctx context.Context, d *ent.Designation) ([]string, error) {
	return availableActions(ctx, designationActions, d, s.designationStates)
}

func (s *Service) designationStates(ctx context.Context, all []*ent.Designation) (map[string]designationState, error) {
	inUse, err := s.db.Designation.Query().
		Where(relay.AnyOf(designation.FieldID, idsOf(all)), designation.Or(designation.HasChildren(), designation.HasAppointments())).
		IDs(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("find the designations that are in use: %w", err)
	}
	return usedRecords(all, inUse), nil
}

func mayChangeDesignation(ctx context.Context, d designationState) error {
	if _, err := viewer.Require(ctx, definingRoles...); err != nil {
		return err
	}
	if d.row.SuperAdmin {
		return fault.New(fault.Forbidden, "SUPER_ADMIN_BUILT_IN", "Super Admin is built in, and cannot be changed")
	}
	return nil
}

func requireUnusedDesignation(_ context.Context, d designationState) error {
	if d.isInUse {
		return fault.New(fault.Conflict, "DESIGNATION_IN_USE", "somebody holds this designation, or another is under it")
	}
	return nil
}

// Categories of a tenant's own permissions.

type categoryState = usedRecord[*ent.PermissionCategory]

var categoryActions = actions.Table[categoryState]{
	{Mutation: "deletePermissionCategory", Check: actions.All(actions.Needs[categoryState](definingRoles...), requireEmptyCategory)},
}

// PermissionCategoryActions returns the mutations that the caller can run on the category now.
func (s *Service) PermissionCategoryActions(ctx context.Context, category *ent.PermissionCategory) ([]string, error) {
	return availableActions(ctx, categoryActions, category, s.categoryStates)
}

func (s *Service) categoryStates(ctx context.Context, all []*ent.PermissionCategory) (map[string]categoryState, error) {
	inUse, err := s.db.PermissionCategory.Query().
		Where(relay.AnyOf(permissioncategory.FieldID, idsOf(all)), permissioncategory.HasPermissions()).
		IDs(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("find the categories that have permissions: %w", err)
	}
	return usedRecords(all, inUse), nil
}

func requireEmptyCategory(_ context.Context, category categoryState) error {
	if category.isInUse {
		return fault.New(fault.Conflict, "CATEGORY_HAS_PERMISSIONS", "this category still has permissions")
	}
	return nil
}

// A tenant's own permissions.

type customPermissionState = usedRecord[*ent.CustomPermission]

var customPermissionActions = actions.Table[customPermissionState]{
	{Mutation: "deleteCustomPermission", Check: actions.All(actions.Needs[customPermissionState](definingRoles...), requireUnusedPermission)},
}

// CustomPermissionActions returns the mutations that the caller can run on the permission now.
func (s *Service) CustomPermissionActions(ctx context.Context, p *ent.CustomPermission) ([]string, error) {
	return availableActions(ctx, customPermissionActions, p, s.customPermissionStates)
}

const permissionInUse = `EXISTS (SELECT FROM (
	SELECT tenant_id, permissions FROM designations
	UNION ALL SELECT tenant_id, added || removed FROM appointments
	UNION ALL SELECT tenant_id, extras || restrictions FROM members
	UNION ALL SELECT tenant_id, permissions FROM delegations WHERE ends_at > now()
	UNION ALL SELECT tenant_id, permissions FROM site_grants
	UNION ALL SELECT tenant_id, permissions FROM api_keys WHERE revoked_at IS NULL
) named WHERE named.tenant_id = custom_permissions.tenant_id AND jsonb_exists(named.permissions, custom_permissions.name))`

func (s *Service) customPermissionStates(ctx context.Context, all []*ent.CustomPermission) (map[string]customPermissionState, error) {
	inUse, err := s.db.CustomPermission.Query().
		Where(relay.AnyOf(custompermission.FieldID, idsOf(all)), relay.Holds(permissionInUse)).
		IDs(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("find the permissions that are in use: %w", err)
	}
	return usedRecords(all, inUse), nil
}

func requireUnusedPermission(_ context.Context, p customPermissionState) error {
	if p.isInUse {
		return fault.New(fault.Conflict, "PERMISSION_IN_USE", "a designation, member, delegation or API key still names this permission")
	}
	return nil
}

// Delegations.

var delegationActions = actions.Table[*ent.Delegation]{
	{Mutation: "revokeDelegation", Check: mayRevokeDelegation},
}

// DelegationActions returns the mutations that the caller can run on the delegation now.
func DelegationActions(ctx context.Context, d *ent.Delegation) ([]string, error) {
	return delegationActions.Available(ctx, d)
}

func mayRevokeDelegation(ctx context.Context, d *ent.Delegation) error {
	v, err := viewer.Require(ctx, permission.PeopleDelegate, permission.PeopleManage)
	if err != nil || d.LenderID == v.MemberID {
		return err
	}
	_, err = viewer.Require(ctx, permission.PeopleManage)
	return err
}
