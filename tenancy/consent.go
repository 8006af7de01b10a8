package tenancy

import (
	"context"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// SetLocationConsentInput is a person's answer.
type SetLocationConsentInput struct{ Agreed bool }

// SetLocationConsent is the person's alone to give, to each tenant that they are a member of.
func (s *Service) SetLocationConsent(ctx context.Context, input SetLocationConsentInput) (*Profile, error) {
	v, err := viewer.RequirePerson(ctx)
	if err != nil {
		return nil, err
	}
	update := s.db.Member.Update().Where(member.ID(v.MemberID))
	if input.Agreed {
		update.Where(member.LocationConsentAtIsNil()).SetLocationConsentAt(time.Now())
	} else {
		update.ClearLocationConsentAt()
	}
	return &Profile{s, v}, s.db.InTx(system.Context(ctx), update.Exec)
}

// LocationConsentAt returns when they agreed, or nil.
func (p *Profile) LocationConsentAt(ctx context.Context) (*time.Time, error) {
	m, err := p.service.db.Member.Get(system.Context(ctx), p.viewer.MemberID)
	if err != nil {
		return nil, ent.MaskNotFound(err)
	}
	return m.LocationConsentAt, nil
}

// RequireLocationConsent refuses unless the caller is a person who has agreed.
func (s *Service) RequireLocationConsent(ctx context.Context) error {
	v, err := viewer.RequirePerson(ctx)
	if err != nil {
		return err
	}
	if agreed, err := (&Profile{s, v}).LocationConsentAt(ctx); err != nil || agreed != nil {
		return err
	}
	return fault.New(fault.Forbidden, "LOCATION_CONSENT_MISSING", "evidence records where your device is, and you have not agreed to that").With("next", "setLocationConsent")
}
