package tenancy

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/custompermission"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const customPermissionsPerTenant = 400

// CreatePermissionCategoryInput is a new group of permissions.
type CreatePermissionCategoryInput struct {
	Key            string `validate:"key,max=40"`
	Name           string `validate:"line,max=100"`
	IdempotencyKey string
}

// CreateCustomPermissionInput is a new permission.
type CreateCustomPermissionInput struct {
	CategoryID     string
	Key            string `validate:"key,max=40"`
	Description    string `validate:"line,max=500"`
	IdempotencyKey string
}

// PermissionInfo describes a permission, built in or the tenant's own.
type PermissionInfo struct {
	Name, Category, Description                 string
	BuiltIn, Placed, WholeTenant, AtPointOfSale bool
}

// Permissions lists all that exist in the caller's tenant.
func (s *Service) Permissions(ctx context.Context) ([]*PermissionInfo, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	all := permission.BuiltIn(v.Operator)
	own, err := s.db.CustomPermission.Query().Where(custompermission.TenantID(v.TenantID)).Order(custompermission.ByName()).All(system.Context(ctx))
	for _, p := range own {
		all = append(all, permission.Definition{Name: viewer.Permission(p.Name), Description: p.Description})
	}
	described := make([]*PermissionInfo, len(all))
	for i, d := range all {
		described[i] = &PermissionInfo{
			string(d.Name), d.Name.Category(), d.Description,
			i < len(all)-len(own), permission.Is(d.Name, permission.Placed), permission.Is(d.Name, permission.WholeTenant), permission.Is(d.Name, permission.AtPOS),
		}
	}
	return described, err
}

// CreatePermissionCategory adds a group for the tenant's own permissions.
func (s *Service) CreatePermissionCategory(ctx context.Context, input CreatePermissionCategoryInput) (*ent.PermissionCategory, error) {
	return changeRightsOnce(ctx, s, input.IdempotencyKey, definingRoles, func(ctx context.Context, c rightsChange) (*ent.PermissionCategory, error) {
		validate.Trim(&input.Name)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		created, err := s.db.PermissionCategory.Create().SetTenantID(c.TenantID).SetKey(permission.CustomPrefix + input.Key).SetName(input.Name).Save(ctx)
		return created, store.Taken(err, "key", "CATEGORY_KEY_TAKEN", "is the key of another of your categories")
	})
}

// DeletePermissionCategory removes an empty group.
func (s *Service) DeletePermissionCategory(ctx context.Context, id string) (string, error) {
	return changeRights(ctx, s, definingRoles, func(ctx context.Context, _ rightsChange) (string, error) {
		category, err := s.db.PermissionCategory.Lock(ctx, id)
		if err != nil {
			return "", err
		}
		if _, err := requireAction(ctx, categoryActions, "deletePermissionCategory", category, s.categoryStates); err != nil {
			return "", err
		}
		return id, s.db.PermissionCategory.DeleteOne(category).Exec(ctx)
	})
}

// CreateCustomPermission adds a permission, which Super Admins hold at once.
func (s *Service) CreateCustomPermission(ctx context.Context, input CreateCustomPermissionInput) (*ent.CustomPermission, error) {
	return changeRightsOnce(ctx, s, input.IdempotencyKey, definingRoles, func(ctx context.Context, c rightsChange) (*ent.CustomPermission, error) {
		category, err := s.db.PermissionCategory.Lock(ctx, input.CategoryID)
		validate.Trim(&input.Description)
		own := len(c.known) - len(permission.BuiltIn(c.Operator))
		if err := cmp.Or(err, validate.Check(input), roomForOne(own, customPermissionsPerTenant, "customPermissions")); err != nil {
			return nil, err
		}
		created, err := s.db.CustomPermission.Create().SetTenantID(c.TenantID).SetCategoryID(category.ID).
			SetName(category.Key + "." + input.Key).SetDescription(input.Description).Save(ctx)
		return created, store.Taken(err, "key", "PERMISSION_KEY_TAKEN", "is the key of another permission in this category")
	})
}

// DeleteCustomPermission removes one that nothing names, or a later one of the same name would be held by surprise.
func (s *Service) DeleteCustomPermission(ctx context.Context, id string) (string, error) {
	return changeRights(ctx, s, definingRoles, func(ctx context.Context, _ rightsChange) (string, error) {
		p, err := s.db.CustomPermission.Lock(ctx, id)
		if err != nil {
			return "", err
		}
		if _, err := requireAction(ctx, customPermissionActions, "deleteCustomPermission", p, s.customPermissionStates); err != nil {
			return "", err
		}
		return id, s.db.CustomPermission.DeleteOne(p).Exec(ctx)
	})
}
