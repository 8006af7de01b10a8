package tenancy

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/vendorprofile"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy/rights"
)

// What the other party is told that the caller's tenant did. Each completes the tenant's name.
const (
	termsProposed  = "proposes new terms"
	termsAccepted  = "accepted your terms"
	termsDeclined  = "declined your terms"
	termsWithdrawn = "withdrew its proposed terms"
)

// mailTermsNews tells those of the other party who may read and answer terms.
func (s *Service) mailTermsNews(ctx context.Context, r *ent.Relationship, t *ent.RelationshipTerms, news string) error {
	if r.Status == relationship.StatusPENDING_APPROVAL {
		return nil // The offer has not gone out.
	}
	v := viewer.From(ctx)
	profile, err := s.db.VendorProfile.Query().Where(vendorprofile.RelationshipID(r.ID)).Only(system.Context(ctx))
	if ent.MaskNotFound(err) != nil {
		return fmt.Errorf("load the vendor's profile: %w", err)
	}
	sender := v.TenantName
	if isOpen(r) && v.TenantID != r.ClientID {
		sender = profile.Invitee // A client learns its vendor's name once the relationship starts.
	}
	mail := notify.Mail{Subject: sender + " " + news}
	mail.Body = mail.Subject + ": " + termsInWords(t) + ".\n\n"

	if r.VendorID == nil {
		if news != termsProposed {
			return nil
		}
		if err := s.mayInvite(ctx, r.ClientID, profile.Invitee); err != nil {
			return err
		}
		mail.To = profile.Invitee
		mail.Body += "The link in its invitation now shows these terms.\n"
		return s.mail.Send(ctx, mail)
	}

	otherParty := r.ClientID
	if v.TenantID == r.ClientID {
		otherParty = *r.VendorID
	}
	addresses, err := s.negotiatorsOf(ctx, otherParty)
	if err != nil {
		return err
	}
	mail.Body += s.relationshipURL(r) + "\n"
	for _, address := range addresses {
		mail.To = address
		if err := s.mail.Send(ctx, mail); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) relationshipURL(r *ent.Relationship) string {
	return s.config.PublicURL + "/vendors/" + r.ID
}

func termsInWords(t *ent.RelationshipTerms) string {
	rate := Rate(t)
	if rate == nil {
		return t.SharePercent.String() + "% of what the client earns"
	}
	unit := "task"
	if t.Per != nil {
		unit = strings.ToLower(string(*t.Per))
	}
	return rate.String() + " for each " + unit
}

// negotiatorsOf returns the addresses of the members who hold both permissions on terms in their own right.
func (s *Service) negotiatorsOf(ctx context.Context, tenantID string) ([]string, error) {
	query := s.db.Member.Query().Where(member.TenantID(tenantID), member.StatusEQ(member.StatusACTIVE)).Order(member.ByID())
	withRoles(query)
	members, err := query.All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the other party's members: %w", err)
	}
	var addresses []string
	for _, m := range members {
		sources := ownFacts(m).Sources([]viewer.Permission{permission.TermsRead, permission.TermsManage})
		person := viewer.Viewer{Holdings: rights.InForce(rights.Holdings(sources), time.Now())}
		if person.Can(permission.TermsRead) && person.Can(permission.TermsManage) {
			addresses = append(addresses, m.Email)
		}
	}
	return addresses, nil
}
