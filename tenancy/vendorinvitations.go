package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/hiringapproval"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/relationship"
	terms "github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/vendorprofile"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// RelationshipInput names the relationship of a step that needs nothing more.
type RelationshipInput struct{ RelationshipID string }

// AcceptVendorInvitationInput names the terms that were read, so that nobody accepts others.
type AcceptVendorInvitationInput struct{ Token, TermsVersion string }

// VendorInvitation is what the holder of its token is told.
type VendorInvitation struct {
	ClientName, TermsVersion string
	Email                    string
	Kind                     relationship.Kind
	Rate                     *money.Money
	Per                      *stored.RateBasis
	SharePercent             *decimal.Decimal
	Rights                   []stored.VendorRight
	ApprovesSubcontracts     bool
	ExpiresAt                time.Time
}

// sendIfApproved lets an invitation go out, unless an approval is still pending.
func (s *Service) sendIfApproved(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
	waiting, err := s.db.HiringApproval.Query().
		Where(hiringapproval.RelationshipID(r.ID), hiringapproval.StatusEQ(hiringapproval.StatusPENDING)).Exist(system.Context(ctx))
	if err != nil || waiting {
		return r, err
	}
	return s.sendVendorInvitation(ctx, r)
}

func (s *Service) sendVendorInvitation(ctx context.Context, r *ent.Relationship) (*ent.Relationship, error) {
	ctx = system.Context(ctx)
	profile, err := s.db.VendorProfile.Query().Where(vendorprofile.RelationshipID(r.ID)).WithTenant().Only(ctx)
	if err != nil {
		return nil, err
	}
	vendor, err := s.checkInvitee(ctx, r, profile.Invitee)
	if err := cmp.Or(err, s.mayInvite(ctx, r.ClientID, profile.Invitee)); err != nil {
		return nil, err
	}
	if r, err = r.Update().SetStatus(relationship.StatusINVITED).SetExpiresAt(time.Now().Add(invitationLife)).Save(ctx); err != nil {
		return nil, err
	}
	client := profile.Edges.Tenant.Name
	mail := notify.Mail{To: profile.Invitee, Subject: client + " wants to hire you", Body: client + " invites you to be its vendor on Teleops."}
	if vendor == nil {
		mail.Body += "\nThe link shows the terms. If your firm is new to Teleops, you can register it there."
		return r, s.mailToken(ctx, tokenMail{mail, mailtoken.PurposeHIRING, r.ID, invitationLife, "acceptVendorInvitation"})
	}
	if r, err = s.bind(ctx, r, vendor.ID, "vendorSlug"); err != nil {
		return nil, err
	}
	return r, s.mailAdmins(ctx, vendor.ID, mail.Subject, mail.Body+"\nRead and answer the offer at "+s.relationshipURL(r))
}

// bind names the vendor, who from then on sees the offer and its client. Earlier drafts of the terms stay hidden.
func (s *Service) bind(ctx context.Context, r *ent.Relationship, vendorID, path string) (*ent.Relationship, error) {
	ctx = system.Context(ctx)
	r, err := r.Update().SetVendorID(vendorID).Save(ctx)
	if err != nil {
		return nil, store.Taken(err, path, "VENDOR_ALREADY_HIRED", vendorAlready)
	}
	return r, cmp.Or(
		s.db.RelationshipTerms.Update().Where(terms.RelationshipID(r.ID), terms.StatusEQ(terms.StatusPROPOSED)).SetVendorID(vendorID).Exec(ctx),
		s.db.VendorProfile.Update().Where(vendorprofile.RelationshipID(r.ID)).SetVendorID(vendorID).Exec(ctx),
		s.Share(ctx, r.ID, Grants{}.Read(vendorID, r.ID, r.ClientID)))
}

// ResendVendorInvitation mails it again, and gives it its full time anew.
func (s *Service) ResendVendorInvitation(ctx context.Context, input RelationshipInput) (*ent.Relationship, error) {
	return s.manageLink(ctx, "resendVendorInvitation", input.RelationshipID, s.sendVendorInvitation)
}

// VendorInvitation shows one to the holder of its token.
func (s *Service) VendorInvitation(ctx context.Context, token string) (*VendorInvitation, error) {
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*VendorInvitation, error) {
		r, offer, err := s.offerFor(ctx, token)
		if err != nil {
			return nil, err
		}
		profile, err := s.db.VendorProfile.Query().Where(vendorprofile.RelationshipID(r.ID)).WithTenant().Only(ctx)
		if err != nil {
			return nil, err
		}
		return describeOffer(r, offer, profile), nil
	})
}

// describeOffer needs the profile with its tenant, who is the client.
func describeOffer(r *ent.Relationship, offer *ent.RelationshipTerms, profile *ent.VendorProfile) *VendorInvitation {
	return &VendorInvitation{
		ClientName:           profile.Edges.Tenant.Name,
		TermsVersion:         offer.ID,
		Email:                profile.Invitee,
		Kind:                 r.Kind,
		Rate:                 Rate(offer),
		Per:                  offer.Per,
		SharePercent:         offer.SharePercent,
		Rights:               r.Rights,
		ApprovesSubcontracts: r.ApprovesSubcontracts,
		ExpiresAt:            *r.ExpiresAt,
	}
}

// offerFor locks the chain of the invitation that a token is for.
func (s *Service) offerFor(ctx context.Context, token string) (*ent.Relationship, *ent.RelationshipTerms, error) {
	id, err := s.subjectOf(ctx, mailtoken.PurposeHIRING, token)
	if err != nil {
		return nil, nil, err
	}
	return s.lockOffer(ctx, id)
}

// lockOffer returns an invitation that is still open, and its terms.
func (s *Service) lockOffer(ctx context.Context, id string) (*ent.Relationship, *ent.RelationshipTerms, error) {
	ctx = system.Context(ctx)
	r, err := s.lockChainAt(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	if err := requireStatus(r, relationship.StatusINVITED); err != nil {
		return nil, nil, err
	}
	offer, err := r.QueryTermsHistory().Where(terms.StatusEQ(terms.StatusPROPOSED)).Only(ctx)
	return r, offer, err
}

// AcceptVendorInvitation makes the caller's tenant the vendor.
func (s *Service) AcceptVendorInvitation(ctx context.Context, input AcceptVendorInvitationInput) (*ent.Relationship, error) {
	if _, err := viewer.Require(ctx, permission.RelationshipsManage); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Relationship, error) {
		r, offer, err := s.offerFor(ctx, input.Token)
		if err != nil {
			return nil, err
		}
		if offer.ID != input.TermsVersion {
			return nil, fault.At(fault.Conflict, "termsVersion", "TERMS_CHANGED", "is not that of the present terms: read them again with vendorInvitation")
		}
		return s.acceptOffer(ctx, r, offer, "token")
	})
}

// acceptOffer makes the caller's tenant the vendor of a locked offer. The path is that of the input which named the offer.
func (s *Service) acceptOffer(ctx context.Context, r *ent.Relationship, offer *ent.RelationshipTerms, path string) (*ent.Relationship, error) {
	own, err := s.db.Tenant.Get(ctx, viewer.From(ctx).TenantID)
	if err != nil {
		return nil, err
	}
	if err := s.checkVendor(ctx, r, own, path); err != nil {
		return nil, err
	}
	if _, err := s.bind(ctx, r, own.ID, path); err != nil {
		return nil, err
	}
	if _, err := s.AcceptTerms(ctx, AnswerTermsInput{offer.ID}); err != nil {
		return nil, err
	}
	return s.db.Relationship.Get(ctx, r.ID)
}

// DeclineVendorInvitation needs only the token, since its holder may have no account.
func (s *Service) DeclineVendorInvitation(ctx context.Context, input TokenInput) (bool, error) {
	return store.Atomic(store.ActingAs(ctx, "", ""), s.db, func(ctx context.Context) (bool, error) {
		r, _, err := s.offerFor(ctx, input.Token)
		if err != nil {
			return false, err
		}
		return true, s.closeInvitation(ctx, r, relationship.StatusDECLINED, nil)
	})
}

// closeInvitation ends one that has not started, and tells its client unless that did it.
func (s *Service) closeInvitation(ctx context.Context, r *ent.Relationship, status relationship.Status, reason *string) error {
	ctx = system.Context(ctx)
	err := cmp.Or(
		r.Update().SetStatus(status).SetNillableStatusReason(reason).ClearExpiresAt().Exec(ctx),
		s.moveTerms(ctx, r, terms.StatusPROPOSED, terms.StatusDECLINED),
		s.db.HiringApproval.Update().Where(hiringapproval.RelationshipID(r.ID), hiringapproval.StatusEQ(hiringapproval.StatusPENDING)).
			SetStatus(hiringapproval.StatusLAPSED).Exec(ctx),
		s.voidTokens(ctx, r.ID))
	if v := viewer.From(ctx); err != nil || v != nil && v.TenantID == r.ClientID {
		return err
	}
	invitee, err := s.db.VendorProfile.Query().Where(vendorprofile.RelationshipID(r.ID)).Select(vendorprofile.FieldInvitee).String(ctx)
	return cmp.Or(err, s.mailAdmins(ctx, r.ClientID, "An invitation to a vendor has ended",
		strings.TrimSpace(fmt.Sprintf("Your invitation to %s is %s.\n%s", invitee, strings.ToLower(status.String()), relay.Deref(reason)))))
}

// activate starts a relationship, and shows its vendor to every client above.
func (s *Service) activate(ctx context.Context, r *ent.Relationship) error {
	grants := Grants{}
	for _, clientID := range r.ClientPath {
		grants.Read(clientID, r.ID, *r.VendorID)
	}
	return cmp.Or(s.Share(ctx, r.ID, grants), s.voidTokens(ctx, r.ID),
		r.Update().SetStatus(relationship.StatusACTIVE).ClearExpiresAt().Exec(ctx), s.tellParties(ctx, r, "has started", ""),
		s.Plans.Measure(ctx, r.ClientID, MeterVendors))
}
