package tenancy

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
)

// customersOf lists those that a user signs in as, of sellers that are active.
func (s *Service) customersOf(userID string) *ent.CustomerQuery {
	return s.db.Customer.Query().Where(customer.UserID(userID), customer.HasSellerWith(tenant.StatusEQ(tenant.StatusACTIVE))).Order(customer.ByID())
}

// loadCustomer completes a person as the customer with that id, or as the one whose seller has it.
func (s *Service) loadCustomer(ctx context.Context, v viewer.Viewer, id string) (*viewer.Viewer, error) {
	c, err := s.db.Customer.Query().Where(customer.UserID(v.UserID), customer.Or(customer.ID(id), customer.SellerID(id))).WithSeller().Only(system.Context(ctx))
	if err != nil {
		return nil, err
	}
	if seller := c.Edges.Seller; seller.Status != tenant.StatusACTIVE { // The reason is for its staff.
		return nil, fault.New(fault.Forbidden, "SELLER_CLOSED", "{seller} is not open to its customers at present", seller.Name)
	}
	v.TenantID, v.CustomerID, v.SellerID, v.TenantName = c.ID, c.ID, c.SellerID, c.Edges.Seller.Name
	return &v, nil
}

// Provider is a tenant whose customer a person signs in as.
type Provider struct{ CustomerID, Name string }

// Providers returns all of theirs, whichever they act for now.
func (p *Profile) Providers(ctx context.Context) ([]*Provider, error) {
	customers, err := p.service.customersOf(p.viewer.UserID).WithSeller().All(system.Context(ctx))
	providers := make([]*Provider, len(customers))
	for i, c := range customers {
		providers[i] = &Provider{c.ID, c.Edges.Seller.Name}
	}
	return providers, err
}

// InviteCustomer mails a token that gives a customer their one sign-in. Its caller has checked the rights, and it needs a system context.
func (s *Service) InviteCustomer(ctx context.Context, id string) error {
	c, err := s.db.Customer.Query().Where(customer.ID(id)).WithSeller().Only(ctx)
	if err != nil {
		return err
	}
	if c.UserID != nil {
		return fault.New(fault.Conflict, "CUSTOMER_HAS_SIGN_IN", "they have a sign-in already").With("next", "removeSubscriberSignIn")
	}
	if err := s.mayInvite(ctx, c.SellerID, *c.Email); err != nil {
		return err
	}
	name := c.Edges.Seller.Name
	return s.mailToken(ctx, tokenMail{
		notify.Mail{To: *c.Email, Subject: "Your account with " + name, Body: name + " invites you to sign in, to see your invoices and usage and to pay."},
		mailtoken.PurposeCUSTOMER, c.ID, invitationLife, "acceptInvitation",
	})
}

// WithdrawCustomerInvitation voids the token, as when it went to an address that is no longer theirs.
func (s *Service) WithdrawCustomerInvitation(ctx context.Context, id string) error {
	return s.voidTokens(ctx, id)
}

// RemoveCustomerSignIn also ends their open streams. It needs a system context.
func (s *Service) RemoveCustomerSignIn(ctx context.Context, id string) error {
	return cmp.Or(s.voidTokens(ctx, id), s.db.Customer.UpdateOneID(id).ClearUserID().Exec(ctx), s.db.Announce(ctx, id))
}

func (s *Service) customerInvitationFor(ctx context.Context, token string) (joining, *Invitation, error) {
	id, err := s.subjectOf(ctx, mailtoken.PurposeCUSTOMER, token)
	if err != nil {
		return nil, nil, err
	}
	c, err := s.db.Customer.Query().Where(customer.ID(id), customer.EmailNotNil(), customer.UserIDIsNil()).WithSeller().Only(ctx)
	if err != nil {
		return nil, nil, err
	}
	return func(ctx context.Context, userID string) error {
		return store.Taken(c.Update().SetUserID(userID).Exec(ctx), "token", "ADDRESS_OF_ANOTHER_CUSTOMER", "is for an address that signs in as another of this tenant's customers")
	}, &Invitation{Email: *c.Email, TenantID: c.SellerID, TenantName: c.Edges.Seller.Name}, nil
}
