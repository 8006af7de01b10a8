package tenancy

import (
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/relationship"
	terms "github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/vendorprofile"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// ReceivedVendorInvitationInput names an offer by its very terms, so that nobody answers others.
type ReceivedVendorInvitationInput struct{ TermsVersion string }

// ReceivedVendorInvitations lists the open offers by mail that the caller can answer with no token:
// those to their own address, and the one that their tenant registered from.
func (s *Service) ReceivedVendorInvitations(ctx context.Context) ([]*VendorInvitation, error) {
	if err := mayReadOffers(ctx); err != nil {
		return nil, err
	}
	profiles, err := s.receivedOffers(ctx)
	if err != nil {
		return nil, err
	}
	invitations := []*VendorInvitation{}
	for _, profile := range profiles {
		r := profile.Edges.Relationship
		for _, offer := range r.Edges.TermsHistory {
			invitations = append(invitations, describeOffer(r, offer, profile))
		}
	}
	return invitations, nil
}

func mayReadOffers(ctx context.Context) error {
	if _, err := viewer.Require(ctx, permission.RelationshipsManage); err != nil {
		return err
	}
	_, err := viewer.Require(ctx, permission.TermsRead)
	return err
}

// receivedOffers returns the clients' profiles of the caller, each with its client, its relationship and the proposed terms.
func (s *Service) receivedOffers(ctx context.Context) ([]*ent.VendorProfile, error) {
	v := viewer.From(ctx)
	ctx = system.Context(ctx)
	registeredFrom, err := s.db.MailToken.Query().
		Where(mailtoken.PurposeEQ(mailtoken.PurposeHIRING), relay.Holds("hash = (SELECT offer_token_hash FROM tenants WHERE tenants.id = ?)", v.TenantID)).
		Select(mailtoken.FieldSubjectID).Strings(ctx)
	if err != nil {
		return nil, fmt.Errorf("find the offer that the tenant registered from: %w", err)
	}
	addresses := []string{}
	if v.UserID != "" { // An API key's name could be anyone's address.
		addresses = append(addresses, v.ActorName)
	}
	profiles, err := s.db.VendorProfile.Query().
		Where(
			vendorprofile.VendorIDIsNil(),
			vendorprofile.TenantIDNEQ(v.TenantID),
			vendorprofile.Or(relay.AnyOf(vendorprofile.FieldInvitee, addresses), relay.AnyOf(vendorprofile.FieldRelationshipID, registeredFrom)),
			vendorprofile.HasRelationshipWith(relationship.StatusEQ(relationship.StatusINVITED), relationship.ExpiresAtGT(time.Now())),
		).
		WithTenant().
		WithRelationship(func(q *ent.RelationshipQuery) {
			q.WithTermsHistory(func(q *ent.RelationshipTermsQuery) { q.Where(terms.StatusEQ(terms.StatusPROPOSED)) })
		}).
		Order(ent.Desc(vendorprofile.FieldID)).Limit(relay.MaxPageSize).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("list the offers that came by mail: %w", err)
	}
	return profiles, nil
}

// lockReceivedOffer locks the chain of the offer that has these terms.
func (s *Service) lockReceivedOffer(ctx context.Context, termsVersion string) (*ent.Relationship, *ent.RelationshipTerms, error) {
	if err := mayReadOffers(ctx); err != nil {
		return nil, nil, err
	}
	profiles, err := s.receivedOffers(ctx)
	if err != nil {
		return nil, nil, err
	}
	for _, profile := range profiles {
		listed := profile.Edges.Relationship.Edges.TermsHistory
		if len(listed) == 0 || listed[0].ID != termsVersion {
			continue
		}
		r, offer, err := s.lockOffer(ctx, profile.RelationshipID)
		if err != nil || offer.ID == termsVersion {
			return r, offer, err
		}
	}
	return nil, nil, fault.At(fault.NotFound, "termsVersion", "OFFER_GONE", "is that of no offer that is open to you: its terms may have changed")
}

// AcceptReceivedVendorInvitation makes the caller's tenant the vendor.
func (s *Service) AcceptReceivedVendorInvitation(ctx context.Context, input ReceivedVendorInvitationInput) (*ent.Relationship, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Relationship, error) {
		r, offer, err := s.lockReceivedOffer(ctx, input.TermsVersion)
		if err != nil {
			return nil, err
		}
		return s.acceptOffer(ctx, r, offer, "termsVersion")
	})
}

// DeclineReceivedVendorInvitation ends the offer. Its client is told, and does not learn who declined.
func (s *Service) DeclineReceivedVendorInvitation(ctx context.Context, input ReceivedVendorInvitationInput) (bool, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (bool, error) {
		r, _, err := s.lockReceivedOffer(ctx, input.TermsVersion)
		if err != nil {
			return false, err
		}
		return true, s.closeInvitation(ctx, r, relationship.StatusDECLINED, nil)
	})
}
