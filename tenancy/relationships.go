package tenancy

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	terms "github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// side is who may take a step on a relationship.
type side int

const (
	client side = 1 << iota
	vendor
	operator
)

// RelationshipReasonInput is a step that the other party is told the reason for.
type RelationshipReasonInput struct {
	RelationshipID string
	Reason         string `validate:"line,max=500"`
}

// UpdateRelationshipInput changes what is given.
type UpdateRelationshipInput struct {
	Rights               []stored.VendorRight
	ApprovesSubcontracts *bool
	AutoApproveDays      *int `validate:"omitnil,min=0,max=365"`
}

// manageLink runs work with the chain locked, if the table allows the mutation. An operator is no party, so their work runs as the system.
func (s *Service) manageLink(ctx context.Context, mutation, id string, work func(context.Context, *ent.Relationship) (*ent.Relationship, error)) (*ent.Relationship, error) {
	v, err := viewer.Require(ctx, permission.RelationshipsManage, permission.PlatformManage)
	if err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Relationship, error) {
		r, err := s.lockChainAt(ctx, id)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, relationshipActions, mutation, r, s.relationshipStates); err != nil {
			return nil, err
		}
		if isParty(v, r) && v.Can(permission.RelationshipsManage) {
			return work(ctx, r)
		}
		return work(system.Context(ctx), r)
	})
}

// UpdateRelationship sets what the vendor may do. What it loses, all below it lose too.
func (s *Service) UpdateRelationship(ctx context.Context, id string, input UpdateRelationshipInput) (*ent.Relationship, error) {
	return s.manageLink(ctx, "updateRelationship", id, func(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
		update := r.Update().SetNillableApprovesSubcontracts(input.ApprovesSubcontracts)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		if days := input.AutoApproveDays; days != nil {
			if *days == 0 {
				update.ClearAutoApproveDays()
			} else if update.SetAutoApproveDays(*days); !viewer.From(ctx).CanEverywhere(permission.TasksApprove) {
				return nil, fault.At(fault.Forbidden, "autoApproveDays", "AUTO_APPROVAL_FORBIDDEN", "approves work, so it needs tasks.approve for the whole tenant")
			}
		}
		if input.Rights != nil {
			given, err := s.passRightsDown(ctx, r, input.Rights)
			if err != nil {
				return nil, err
			}
			update.SetRights(given)
		}
		return update.Save(ctx)
	})
}

func (s *Service) passRightsDown(ctx context.Context, r *ent.Relationship, wanted []stored.VendorRight) ([]stored.VendorRight, error) {
	ctx = system.Context(ctx)
	parent, err := r.Parent(ctx)
	if err != nil {
		return nil, err
	}
	given, err := narrowed(wanted, cmp.Or(parent, &ent.Relationship{Rights: stored.AllVendorRights}).Rights)
	if err != nil {
		return nil, err
	}
	lower, err := s.below(ctx, r)
	for _, link := range lower {
		kept := slices.DeleteFunc(link.Rights, func(right stored.VendorRight) bool { return !slices.Contains(given, right) })
		err = cmp.Or(err, link.Update().SetRights(kept).Exec(ctx))
	}
	return given, err
}

// SuspendRelationship stops work at this link and below it. Everyone still sees what they saw.
func (s *Service) SuspendRelationship(ctx context.Context, input RelationshipReasonInput) (*ent.Relationship, error) {
	return s.manageLink(ctx, "suspendRelationship", input.RelationshipID, func(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		return s.suspend(ctx, r, input.Reason)
	})
}

func (s *Service) suspend(ctx context.Context, r *ent.Relationship, reason string) (*ent.Relationship, error) {
	if err := s.tellParties(ctx, r, "is suspended", reason); err != nil {
		return nil, err
	}
	return r.Update().SetStatus(relationship.StatusSUSPENDED).SetStatusReason(reason).
		SetSuspendedByOperator(viewer.From(ctx).TenantID != r.ClientID).Save(ctx)
}

// ResumeRelationship lifts a suspension. One that an operator imposed, only an operator lifts.
func (s *Service) ResumeRelationship(ctx context.Context, input RelationshipInput) (*ent.Relationship, error) {
	return s.manageLink(ctx, "resumeRelationship", input.RelationshipID, s.lift)
}

func (s *Service) lift(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
	if err := s.tellParties(ctx, r, "is active again", ""); err != nil {
		return nil, err
	}
	lifted, err := r.Update().SetStatus(relationship.StatusACTIVE).ClearStatusReason().SetSuspendedByOperator(false).Save(ctx)
	return lifted, cmp.Or(err, s.Plans.Measure(ctx, r.ClientID, MeterVendors))
}

// EndRelationship is for either party. It also withdraws an invitation.
func (s *Service) EndRelationship(ctx context.Context, input RelationshipReasonInput) (*ent.Relationship, error) {
	return s.manageLink(ctx, "endRelationship", input.RelationshipID, func(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		if err := s.end(ctx, r, input.Reason); err != nil {
			return nil, err
		}
		return s.db.Relationship.Get(ctx, r.ID)
	})
}

// end ends a live link and all that hang under it, and takes their work back. The chain must be locked.
func (s *Service) end(ctx context.Context, r *ent.Relationship, reason string) error {
	ctx = system.Context(ctx)
	lower, err := s.below(ctx, r)
	if err != nil {
		return err
	}
	links := append([]*ent.Relationship{r}, lower...)
	for _, link := range links {
		if isOpen(link) {
			err = s.closeInvitation(ctx, link, relationship.StatusDECLINED, &reason)
		} else {
			err = cmp.Or(link.Update().SetStatus(relationship.StatusENDED).SetStatusReason(reason).SetSuspendedByOperator(false).Exec(ctx),
				s.moveTerms(ctx, link, terms.StatusPROPOSED, terms.StatusDECLINED), s.tellParties(ctx, link, "has ended", reason))
		}
		if err != nil {
			return err
		}
		reason = "A relationship above it ended."
	}
	return s.EndWork(ctx, relay.Distinct(links, (*ent.Relationship).NodeID))
}

// tellParties mails each party but the caller's own.
func (s *Service) tellParties(ctx context.Context, r *ent.Relationship, what, reason string) error {
	parties, err := s.db.Tenant.Query().Where(tenant.IDIn(r.ClientID, *r.VendorID)).All(system.Context(ctx))
	if err != nil {
		return err
	}
	for i, told := range parties {
		if v := viewer.From(ctx); v == nil || v.TenantID != told.ID {
			news := "Your relationship with " + parties[1-i].Name + " " + what
			err = cmp.Or(err, s.mailAdmins(ctx, told.ID, news, strings.TrimSpace(news+".\n"+reason)))
		}
	}
	return err
}
