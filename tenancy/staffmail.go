package tenancy

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify"
)

// StaffMail is news for some of a tenant's people.
type StaffMail struct {
	TenantID string
	// UserIDs are whom it is for. If none of them is an active member, it goes to the tenant's Super Admins.
	UserIDs []string
	// Except is a user who needs no telling, since the news is their own doing.
	Except        string
	Subject, Body string
	// Screen is the path of the console's page that the mail links to.
	Screen string
}

// MailStaff queues the mail in the context's transaction.
func (s *Service) MailStaff(ctx context.Context, m StaffMail) error {
	members, err := s.db.Member.Query().
		Where(member.TenantID(m.TenantID), member.StatusEQ(member.StatusACTIVE), relay.AnyOf(member.FieldUserID, m.UserIDs)).
		All(system.Context(ctx))
	if err != nil {
		return fmt.Errorf("load the members to write to: %w", err)
	}
	var addresses []string
	for _, one := range members {
		if relay.Deref(one.UserID) != m.Except {
			addresses = append(addresses, one.Email)
		}
	}
	if len(members) == 0 {
		addresses, err = s.AdminAddresses(ctx, m.TenantID)
		if err != nil {
			return fmt.Errorf("load the admins to write to: %w", err)
		}
	}

	for _, address := range addresses {
		err := s.mail.Send(ctx, notify.Mail{To: address, Subject: m.Subject, Body: m.Body + "\n\n" + s.config.PublicURL + m.Screen + "\n"})
		if err != nil {
			return fmt.Errorf("queue a mail: %w", err)
		}
	}
	return nil
}
