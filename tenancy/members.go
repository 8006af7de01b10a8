package tenancy

import (
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// PersonInput is someone who has no account yet.
type PersonInput struct {
	Email    string `validate:"max=254,email"`
	Name     string `validate:"line,max=200"`
	Password string `validate:"min=8,max=1024"`
}

func (p *PersonInput) tidy() {
	p.Email = normalEmail(p.Email)
	validate.Trim(&p.Name)
}

// AddMemberInput is a new colleague and their role.
type AddMemberInput struct {
	Person        *PersonInput
	DesignationID string
}

// AddMember makes an account in the caller's tenant.
func (s *Service) AddMember(ctx context.Context, input AddMemberInput) (*ent.Member, error) {
	v, err := viewer.Require(ctx, permission.PeopleManage)
	if err != nil {
		return nil, err
	}
	input.Person.tidy()
	if faults := validate.Struct(input); faults != nil {
		return nil, faults.Err()
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Member, error) {
		role, err := s.db.Designation.Lock(ctx, input.DesignationID)
		if err != nil {
			return nil, err
		}
		for _, p := range permission.All(v.Operator) {
			if !v.Can(p) && (role.SuperAdmin || slices.Contains(role.Permissions, string(p))) {
				return nil, fault.New(fault.Forbidden, "you cannot give %s, which you do not hold", p).With("permission", p)
			}
		}
		return s.enrol(ctx, role, *input.Person, "person.email")
	})
}

// enrol never adopts an account that exists: whoever made that one knows its password.
func (s *Service) enrol(ctx context.Context, role *ent.Designation, person PersonInput, emailPath string) (*ent.Member, error) {
	hash, err := password.Hash(ctx, person.Password)
	if err != nil {
		return nil, err
	}
	account, err := s.db.User.Create().SetEmail(person.Email).SetName(person.Name).SetPasswordHash(hash).Save(system.Context(ctx))
	if store.IsDuplicate(err) {
		return nil, fault.At(fault.Conflict, emailPath, "already has an account")
	}
	if err != nil {
		return nil, err
	}
	joined, err := s.db.Member.Create().SetTenantID(role.TenantID).SetUserID(account.ID).Save(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.grant(ctx, joined.ID, Grants{}.Read(role.TenantID, account.ID)); err != nil {
		return nil, err
	}
	return joined, s.db.Appointment.Create().SetTenantID(role.TenantID).SetMemberID(joined.ID).SetDesignationID(role.ID).Exec(ctx)
}

// SetPassword gives the accounts one password. It needs a system context.
func (s *Service) SetPassword(ctx context.Context, newPassword string, emails ...string) error {
	hash, err := password.Hash(ctx, newPassword)
	if err != nil {
		return err
	}
	return s.db.InTx(ctx, func(ctx context.Context) error {
		return s.db.User.Update().Where(user.EmailIn(emails...)).SetPasswordHash(hash).Exec(ctx)
	})
}
