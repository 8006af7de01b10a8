package tenancy

import (
	"context"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy/rights"
)

// InviteFounderInput is the address of a tenant's first Super Admin.
type InviteFounderInput struct {
	TenantID string
	Email    string `validate:"max=254,email"`
}

// mayMakeSuperAdmin is for a corporate's people: a circle's first member holds everything in it, for good.
func mayMakeSuperAdmin(ctx context.Context) error {
	superAdmin := viewer.Holding{SuperAdmin: true, Permissions: []viewer.Permission{permission.CirclesManage}}
	return rights.Gift{Giver: viewer.From(ctx).Holdings, After: []viewer.Holding{superAdmin}, Now: time.Now()}.Check()
}

// InviteFounder replaces the open invitations of a tenant that nobody has joined yet.
func (s *Service) InviteFounder(ctx context.Context, input InviteFounderInput) (*ent.Tenant, error) {
	input.Email = normalEmail(input.Email)
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		if err := s.lockStatus(ctx, input.TenantID); err != nil {
			return nil, err
		}
		// Nobody can accept an invitation between the check and the change.
		if err := s.db.AdvisoryLock(ctx, lock.Rights.Of(input.TenantID)); err != nil {
			return nil, err
		}
		t, err := s.db.Tenant.Lock(ctx, input.TenantID)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, tenantActions, "inviteFounder", t, s.tenantStates); err != nil {
			return nil, err
		}
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		return t, s.replaceFounder(system.Context(ctx), t, input.Email)
	})
}

func (s *Service) replaceFounder(ctx context.Context, t *ent.Tenant, email string) error {
	superAdmins := member.And(member.TenantID(t.ID), holdsSuperAdmin())
	if err := s.db.Member.Update().Where(superAdmins).SetStatus(member.StatusDEACTIVATED).Exec(ctx); err != nil {
		return err
	}
	founder, err := s.db.Member.Query().Where(superAdmins, member.Email(email)).Only(ctx)
	if err == nil {
		err = founder.Update().SetStatus(member.StatusINVITED).Exec(ctx)
	} else if ent.IsNotFound(err) {
		founder, err = s.seatSuperAdmin(ctx, t.ID, email)
	}
	if err != nil {
		return store.Taken(err, "email", "ALREADY_INVITED", "has another invitation to this tenant")
	}
	return s.mailInvitation(ctx, founder)
}
