package billing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// audienceOf is an account's contacts, and its customer or its payer's Super Admins.
func (s *Service) audienceOf(ctx context.Context, account *ent.BillingAccount, seller *stored.SellerSettings) (to notices.Audience, err error) {
	to = notices.Audience{
		TenantID: relay.Deref(account.PayerID), Country: countryOf(account.Details, seller.Details), TimeZone: account.TimeZone, Muted: account.MutedChannels,
		Addresses: append(slices.Clone(account.Contacts), relay.Deref(account.Details.Email)), Phones: append(slices.Clone(account.ContactPhones), relay.Deref(account.Details.Phone)),
	}
	if account.PayerID != nil {
		to.Admins, err = s.tenancy.AdminAddresses(ctx, *account.PayerID)
		return to, err
	}
	c, err := s.db.Customer.Get(ctx, *account.CustomerID)
	if err == nil {
		to.Customer, to.Addresses, to.Phones = c, append(to.Addresses, relay.Deref(c.Email)), append(to.Phones, relay.Deref(c.Phone))
	}
	return to, err
}

func (input *BillingAccountInput) setContacts(update *ent.BillingAccountUpdateOne, country string) (err error) {
	var faults fault.Fields
	for i, text := range input.ContactPhones {
		if input.ContactPhones[i], err = phone.Parse(text, country); err != nil {
			faults.AddError(fmt.Sprint("contactPhones.", i), err)
		}
	}
	if input.Contacts != nil {
		update.SetContacts(input.Contacts)
	}
	if input.ContactPhones != nil {
		update.SetContactPhones(relay.Distinct(input.ContactPhones, strings.TrimSpace))
	}
	if input.MutedChannels != nil {
		update.SetMutedChannels(input.MutedChannels)
	}
	return faults.Err()
}

// countryOf is where a phone number with no country code is taken to be.
func countryOf(payer, seller *stored.Party) string {
	return *cmp.Or(payer.Country, seller.Country, new(tax.India))
}

// ownAudience is who hears of a tenant's own affairs: its Super Admins, and those named in its seller's details and its account with the platform.
func (s *Service) ownAudience(ctx context.Context, tenantID string) (to notices.Audience, err error) {
	settings, err := s.settingsOf(ctx, tenantID)
	if err != nil {
		return to, err
	}
	account, err := s.db.BillingAccount.Query().Where(billingaccount.Platform(true), billingaccount.PayerID(tenantID)).Only(ctx)
	if ent.MaskNotFound(err) != nil {
		return to, err
	}
	to, err = s.audienceOf(ctx, cmp.Or(account, &ent.BillingAccount{PayerID: &tenantID, Details: &stored.Party{}, TimeZone: *settings.TimeZone}), settings)
	to.Addresses, to.Phones = append(to.Addresses, relay.Deref(settings.Details.Email)), append(to.Phones, relay.Deref(settings.Details.Phone))
	return to, err
}

// tellTenant sends a notice that is about no account. Its caller sees to it that it is told once.
func (s *Service) tellTenant(ctx context.Context, senderID, tenantID string, l letter) error {
	sender, senderErr := s.settingsOf(ctx, senderID)
	addressee, addresseeErr := s.settingsOf(ctx, tenantID)
	to, err := s.ownAudience(ctx, tenantID)
	if err = cmp.Or(senderErr, addresseeErr, err); err == nil {
		_, err = s.notices.Send(ctx, notices.Notice{Kind: l.kind, SenderID: senderID, Values: l.values(*sender.Details.Name, *addressee.Details.Name), Own: true, To: to})
	}
	return err
}

func (s *Service) tellOfGateway(ctx context.Context, tenantID, subject, text string) error {
	return s.tellTenant(ctx, tenantID, tenantID, letter{kind: stored.GatewayNotice, subject: subject, text: text})
}

func (s *Service) platformID(ctx context.Context) (string, error) {
	return s.db.Tenant.Query().Where(tenant.KindEQ(tenant.KindPLATFORM)).OnlyID(ctx)
}

// TellOfSettlement implements payouts.Platform.
func (s *Service) TellOfSettlement(ctx context.Context, sellerID, subject, text string, amount money.Money) error {
	id, err := s.platformID(ctx)
	if err != nil {
		return err
	}
	return s.tellTenant(ctx, id, sellerID, letter{kind: stored.SettlementNotice, subject: subject, text: text, amount: &amount})
}

var failedJobNotices = store.Limit{Refusal: fault.Because("ALREADY_NOTIFIED", "the operators were told of this kind of job today"), Tries: 1, Window: 24 * time.Hour}

func (s *Service) tellOfFailedJob(ctx context.Context, kind string) error {
	err := s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		id, err := s.platformID(ctx)
		if err := cmp.Or(err, s.db.Try(ctx, failedJobNotices, kind)); err != nil {
			return err
		}
		return s.tellTenant(ctx, id, id, letter{
			kind: stored.FailedJobNotice, subject: "A job of the kind " + kind + " has failed for good",
			text: "The console shows its error under Platform > Health, with any other failed jobs. Once the cause is mended, you can run it again from there. You hear of each kind once a day at most.",
		})
	})
	if fault.Is(err, fault.RateLimited) {
		return nil
	}
	return ent.MaskNotFound(err)
}
