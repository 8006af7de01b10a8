package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/vendorprofile"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// InviteVendorInput is an offer to a mail address, or to a tenant by its slug.
type InviteVendorInput struct {
	Email                *string `validate:"omitnil,max=254,email"`
	VendorSlug           *string `validate:"omitnil,line,max=63"`
	Kind                 relationship.Kind
	ParentID             *string
	Terms                *TermsInput
	Profile              *VendorProfileInput
	Rights               []stored.VendorRight
	ApprovesSubcontracts bool
	IdempotencyKey       string
}

// VendorProfileInput is the whole of a client's record of its vendor.
type VendorProfileInput struct {
	VendorCode   *string           `validate:"omitnil,line,max=100"`
	Capabilities []string          `validate:"max=50,unique,dive,line,max=100"`
	Contacts     []*stored.Contact `validate:"max=20,dive"`
}

func (p *VendorProfileInput) tidy() {
	validate.BlankToNil(&p.VendorCode)
	p.Capabilities, p.Contacts = asText[string](p.Capabilities), append([]*stored.Contact{}, p.Contacts...)
	for _, c := range p.Contacts {
		validate.BlankToNil(&c.Role)
		validate.BlankToNil(&c.Email)
		validate.BlankToNil(&c.Phone)
	}
}

// check returns the invitee: the address or the slug.
func (input *InviteVendorInput) check() (string, price, error) {
	for _, given := range []**string{&input.Email, &input.VendorSlug} {
		if validate.BlankToNil(given); *given != nil {
			**given = strings.ToLower(**given)
		}
	}
	input.Profile = cmp.Or(input.Profile, &VendorProfileInput{})
	input.Profile.tidy()
	faults := validate.Struct(input)
	if (input.Email == nil) == (input.VendorSlug == nil) {
		faults.Add("email", "EMAIL_OR_SLUG_REQUIRED", "or vendorSlug must be given, and not both")
	} else if strings.Contains(relay.Deref(input.VendorSlug), "@") {
		faults.Add("vendorSlug", "SLUG_IS_EMAIL", "is a mail address: give that as email")
	}
	offered := input.Terms.read(input.ParentID != nil, &faults)
	return relay.Deref(cmp.Or(input.Email, input.VendorSlug)), offered, faults.Err()
}

func isAddress(invitee string) bool { return strings.Contains(invitee, "@") }

// InviteVendor offers a relationship, with the caller's tenant as its client.
func (s *Service) InviteVendor(ctx context.Context, input InviteVendorInput) (*ent.Relationship, error) {
	v, err := viewer.Require(ctx, permission.RelationshipsManage)
	if err != nil {
		return nil, err
	}
	invitee, offered, err := input.check()
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, input.IdempotencyKey, func(ctx context.Context) (*ent.Relationship, error) {
		r, line, err := s.placeInChain(ctx, v.TenantID, input)
		if err != nil {
			return nil, err
		}
		if _, err := s.checkInvitee(ctx, r, invitee); err != nil {
			return nil, err
		}
		err = cmp.Or(
			s.db.VendorProfile.Create().SetTenantID(v.TenantID).SetRelationshipID(r.ID).SetInvitee(invitee).
				SetNillableVendorCode(input.Profile.VendorCode).SetCapabilities(input.Profile.Capabilities).SetContacts(input.Profile.Contacts).Exec(ctx),
			s.refuseSecondInvitation(ctx, r, invitee))
		if err != nil {
			return nil, err
		}
		if _, err = s.propose(ctx, v, r, offered); err != nil {
			return nil, err
		}
		if err := s.askApprovers(ctx, r, line, invitee); err != nil {
			return nil, err
		}
		if r, err = s.sendIfApproved(ctx, r); err != nil {
			return nil, err
		}
		return r, s.Plans.Claim(ctx, v.TenantID, MeterVendors)
	})
}

// placeInChain makes the relationship, with no vendor yet, and returns those above it.
func (s *Service) placeInChain(ctx context.Context, clientID string, input InviteVendorInput) (r *ent.Relationship, line []*ent.Relationship, err error) {
	id := ids.New("rel")
	chainID, path, available := id, []string{clientID}, stored.AllVendorRights
	if input.ParentID != nil {
		if line, err = s.lineForSubcontract(ctx, *input.ParentID); err != nil {
			return nil, nil, err
		}
		chainID, path, available = line[0].ChainID, fullPath(line[0]), line[0].Rights
	}
	given, err := narrowed(input.Rights, available)
	if err := cmp.Or(err, s.Share(ctx, id, Grants{}.Read(clientID, id))); err != nil {
		return nil, nil, err
	}
	r, err = s.db.Relationship.Create().SetID(id).SetClientID(clientID).SetNillableParentID(input.ParentID).SetChainID(chainID).
		SetKind(input.Kind).SetStatus(relationship.StatusPENDING_APPROVAL).SetExpiresAt(time.Now().Add(invitationLife)).
		SetLevel(len(path)).SetClientPath(path).SetRights(given).SetApprovesSubcontracts(input.ApprovesSubcontracts).Save(ctx)
	return r, line, err
}

func (s *Service) lineForSubcontract(ctx context.Context, parentID string) ([]*ent.Relationship, error) {
	parent, err := s.lockChainAt(ctx, parentID)
	if err != nil {
		return nil, err
	}
	if _, err := requireAction(ctx, relationshipActions, "inviteVendor", parent, s.relationshipStates); err != nil {
		return nil, err
	}
	higher, err := s.above(ctx, parent)
	return append([]*ent.Relationship{parent}, higher...), err
}

// narrowed returns the wanted rights in their usual order, or all that are available for nil.
func narrowed(wanted, available []stored.VendorRight) ([]stored.VendorRight, error) {
	for i, right := range wanted {
		if !slices.Contains(available, right) {
			return nil, fault.At(fault.Forbidden, fmt.Sprint("rights.", i), "RIGHT_NOT_YOURS_TO_GIVE", "is {right}, which you were not given: rights only narrow down a chain", right)
		}
	}
	return slices.DeleteFunc(append([]stored.VendorRight{}, available...), func(right stored.VendorRight) bool {
		return wanted != nil && !slices.Contains(wanted, right)
	}), nil
}

// checkInvitee returns the tenant with the slug, or nil for an address.
func (s *Service) checkInvitee(ctx context.Context, r *ent.Relationship, invitee string) (vendor *ent.Tenant, err error) {
	if !isAddress(invitee) {
		vendor, err = s.db.Tenant.Query().Where(tenant.Slug(invitee), tenant.StatusEQ(tenant.StatusACTIVE)).Only(system.Context(ctx))
		if ent.IsNotFound(err) {
			err = fault.At(fault.NotFound, "vendorSlug", "TENANT_SLUG_UNKNOWN", "is the slug of no active tenant")
		}
	}
	return vendor, cmp.Or(err, s.checkVendor(ctx, r, vendor, "vendorSlug"))
}

// checkVendor takes nil for one that is not known yet.
func (s *Service) checkVendor(ctx context.Context, r *ent.Relationship, vendor *ent.Tenant, path string) error {
	vendor = cmp.Or(vendor, &ent.Tenant{})
	client, err := s.db.Tenant.Get(system.Context(ctx), r.ClientID)
	switch {
	case err != nil:
		return err
	case client.Status != tenant.StatusACTIVE:
		return fault.New(fault.Conflict, "CLIENT_NOT_ACTIVE", "{client} is not active", client.Name)
	case slices.Contains(r.ClientPath, vendor.ID):
		return fault.At(fault.Conflict, path, "TENANT_TWICE_IN_CHAIN", "would put a tenant in this chain twice")
	}
	return s.config.Hiring.check(client.Kind, vendor.Kind)
}

const vendorAlready = "is the vendor at this place in the chain already, or has been invited to it"

func (s *Service) refuseSecondInvitation(ctx context.Context, r *ent.Relationship, invitee string) error {
	if err := s.db.AdvisoryLock(ctx, lock.Invitation.Of(r.ClientID+invitee)); err != nil {
		return err
	}
	samePlace := relationship.ParentIDIsNil()
	if r.ParentID != nil {
		samePlace = relationship.ParentID(*r.ParentID)
	}
	twice, err := s.db.VendorProfile.Query().Where(vendorprofile.TenantID(r.ClientID), vendorprofile.Invitee(invitee),
		vendorprofile.HasRelationshipWith(relationship.IDNEQ(r.ID), samePlace, relationship.StatusIn(liveStatuses...))).Exist(system.Context(ctx))
	if twice {
		return fault.At(fault.Conflict, map[bool]string{true: "email", false: "vendorSlug"}[isAddress(invitee)], "VENDOR_ALREADY_HIRED", vendorAlready)
	}
	return err
}

// UpdateVendorProfile replaces the client's record of a vendor.
func (s *Service) UpdateVendorProfile(ctx context.Context, id string, input VendorProfileInput) (*ent.VendorProfile, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.VendorProfile, error) {
		profile, err := s.db.VendorProfile.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := vendorProfileActions.Require(ctx, "updateVendorProfile", profile); err != nil {
			return nil, err
		}
		input.tidy()
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		update := profile.Update().SetNillableVendorCode(input.VendorCode).SetCapabilities(input.Capabilities).SetContacts(input.Contacts)
		if input.VendorCode == nil {
			update.ClearVendorCode()
		}
		return update.Save(ctx)
	})
}

// VendorProfile returns the relationship's, or nil if the caller may not read it.
func (s *Service) VendorProfile(ctx context.Context, r *ent.Relationship) (*ent.VendorProfile, error) {
	byRelationship, err := relay.Shared(ctx, r, "profile", func(ctx context.Context, all []*ent.Relationship) (map[string]*ent.VendorProfile, error) {
		rows, err := s.db.VendorProfile.Query().
			Where(relay.AnyOf(vendorprofile.FieldRelationshipID, relay.Distinct(all, (*ent.Relationship).NodeID))).All(ctx)
		return relay.Index(rows, func(p *ent.VendorProfile) string { return p.RelationshipID }), relay.Masked(err)
	})
	return byRelationship[r.ID], err
}
