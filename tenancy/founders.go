package tenancy

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/designation"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// InviteFounderInput is the address of a tenant's first Super Admin.
type InviteFounderInput struct {
	TenantID string
	Email    string `validate:"max=254,email"`
}

// mayMakeSuperAdmin is for a corporate's people: a circle's first member holds everything in it, for good.
func (s *Service) mayMakeSuperAdmin(ctx context.Context) error {
	return s.checkGift(ctx, nil, []viewer.Holding{{SuperAdmin: true, Permissions: []viewer.Permission{permission.CirclesManage}}})
}

// InviteFounder replaces the open invitations of a tenant that nobody has joined yet.
func (s *Service) InviteFounder(ctx context.Context, input InviteFounderInput) (*ent.Tenant, error) {
	input.Email = normalEmail(input.Email)
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		t, err := s.lockStanding(ctx, input.TenantID)
		if err != nil {
			return nil, err
		}
		switch as := authorityOver(viewer.From(ctx), t); {
		case as.corporate:
			err = s.mayMakeSuperAdmin(ctx)
		case !as.operator:
			err = fault.New(fault.Forbidden, "FOUNDER_INVITER_WRONG", "a tenant's first Super Admin is invited by an operator, or by its corporate")
		}
		if err := cmp.Or(err, validate.Check(input), s.db.Serialize(ctx, "rights "+t.ID)); err != nil {
			return nil, err
		}
		return t, s.replaceFounder(system.Context(ctx), t, input.Email)
	})
}

func (s *Service) replaceFounder(ctx context.Context, t *ent.Tenant, email string) error {
	joined, err := s.db.Member.Query().Where(member.TenantID(t.ID), member.UserIDNotNil()).Exist(ctx)
	if err != nil || joined || t.Status != tenant.StatusACTIVE {
		return cmp.Or[error](err, fault.New(fault.Conflict, "TENANT_ALREADY_JOINED", "this is only for an active tenant that nobody has joined yet"))
	}
	superAdmins := member.And(member.TenantID(t.ID), member.HasAppointmentsWith(appointment.HasDesignationWith(designation.SuperAdmin(true))))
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
