package billing

import (
	"cmp"
	"context"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const (
	codeLength          = 8
	mostWithheldPercent = 40
)

var codePattern = regexp.MustCompile(`^[A-Za-z0-9-]{1,20}$`)

// OpenBillingAccountInput names one payer.
type OpenBillingAccountInput struct {
	PayerID, CustomerID *string
	TimeZone            *string
	Sandbox             bool
	ClockAt             *time.Time
	Settings            *BillingAccountInput

	forSubscriber bool
}

// BillingAccountInput changes what is given.
type BillingAccountInput struct {
	Details            *stored.Party          `validate:"-"`
	Contacts           []string               `validate:"max=10,unique,dive,max=254,email"`
	ContactPhones      []string               `validate:"max=10,dive,max=40"`
	MutedChannels      []stored.NoticeChannel `validate:"unique"`
	PaymentMethod      *stored.PaymentMethod
	ClearPaymentMethod bool
	AutoPurchases      []*stored.AutoPurchase `validate:"max=10,dive"`
	WithholdingPercent *decimal.Decimal
	// The rest is the seller's to set.
	EarningsSchedule                    *stored.EarningsSchedule
	Code, Currency                      *string
	Segments                            []string `validate:"max=10,unique,dive,line,max=50"`
	TaxPercent                          *decimal.Decimal
	PlaceOfSupply                       *string
	SEZ                                 *bool
	ClearTaxPercent, ClearPlaceOfSupply bool
	ClearEarningsSchedule               bool
}

func (input *BillingAccountInput) isForSeller() bool {
	return input.Code != nil || input.Currency != nil || input.Segments != nil || input.TaxPercent != nil || input.PlaceOfSupply != nil ||
		input.SEZ != nil || input.EarningsSchedule != nil || input.ClearTaxPercent || input.ClearPlaceOfSupply || input.ClearEarningsSchedule
}

func (input *BillingAccountInput) check() fault.Fields {
	faults := validate.Struct(input)
	faults.Include("details", tax.Tidy(input.Details))
	money.NoteCurrency(&faults, "currency", input.Currency)
	pricing.CheckPercent(&faults, "taxPercent", input.TaxPercent)
	tax.NoteState(&faults, "placeOfSupply", input.PlaceOfSupply)
	if rate := pricing.Or0(input.WithholdingPercent); rate.IsNegative() || rate.GreaterThan(decimal.NewFromInt(mostWithheldPercent)) {
		faults.Add("withholdingPercent", "FROM_ZERO_TO", "must be from 0 to {most}", mostWithheldPercent)
	}
	if input.Code != nil && !codePattern.MatchString(*input.Code) {
		faults.Add("code", "ACCOUNT_CODE_INVALID", "must be at most 20 letters, digits and hyphens")
	}
	return faults
}

// OpenBillingAccount opens one with the caller's tenant as the seller.
func (s *Service) OpenBillingAccount(ctx context.Context, input OpenBillingAccountInput) (*ent.BillingAccount, error) {
	v, err := managing.require(ctx)
	if err != nil {
		return nil, err
	}
	input.Settings = cmp.Or(input.Settings, &BillingAccountInput{})
	var faults fault.Fields
	faults.Include("settings", input.Settings.check())
	noteZone(&faults, input.TimeZone)
	switch {
	case (input.PayerID == nil) == (input.CustomerID == nil):
		faults.Add("payerID", "PAYER_OR_CUSTOMER_REQUIRED", "or else customerID must be given")
	case input.Sandbox && input.CustomerID == nil:
		faults.Add("sandbox", "SANDBOX_NEEDS_CUSTOMER", "is only for a customer's account")
	case input.ClockAt != nil && (!input.Sandbox || input.ClockAt.Year() > lastSandboxYear):
		faults.Add("clockAt", "SANDBOX_CLOCK_INVALID", "is only for a sandbox, and must not be after the year {year}", lastSandboxYear)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.BillingAccount, error) {
		if err := s.mayBill(ctx, v, input); err != nil {
			return nil, err
		}
		account, err := s.open(ctx, v.TenantID, input)
		if err != nil {
			return nil, err
		}
		return atDesk(ctx, s, account.ID, managing, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
			var faults fault.Fields
			faults.Include("settings.details", tax.CheckPayer(d.seller, input.Settings.Details))
			if err := faults.Err(); err != nil {
				return nil, err
			}
			return d.account, d.change(ctx, input.Settings)
		})
	})
}

// mayBill keeps a tenant from sending invoices to whomever it likes.
func (s *Service) mayBill(ctx context.Context, v *viewer.Viewer, input OpenBillingAccountInput) error {
	if input.CustomerID != nil {
		own, err := s.db.Customer.Query().Where(customer.ID(*input.CustomerID), customer.SellerID(v.TenantID)).Exist(ctx)
		if err == nil && !own {
			return fault.At(fault.Forbidden, "customerID", "NOT_OWN_CUSTOMER", "must be one of your own customers")
		}
		refusal := fault.New(fault.Conflict, "SUBSCRIBER_HAS_ONE_ACCOUNT", "a subscriber has one account").With("next", "subscribers")
		return cmp.Or(err, s.refuseSubscriber(ctx, *input.CustomerID, refusal))
	}
	which := tenant.And(tenant.ID(*input.PayerID), tenant.IDNEQ(v.TenantID), tenant.StatusEQ(tenant.StatusACTIVE))
	if !v.Operator {
		which = tenant.And(which, relay.Holds(`EXISTS (SELECT FROM relationships r JOIN tenants client ON client.id = r.client_id
			WHERE r.vendor_id = ? AND r.status IN ('ACTIVE', 'SUSPENDED', 'ENDED') AND tenants.id IN (client.id, client.corporate_id))`, v.TenantID))
	}
	allowed, err := s.db.Tenant.Query().Where(which).Exist(ctx)
	if err == nil && !allowed {
		return fault.At(fault.Forbidden, "payerID", "PAYER_NOT_A_CLIENT", "must be an active tenant that has hired you, or its corporate. Operators can bill any other active tenant")
	}
	return err
}

func familyOf(sellerID string, payer *ent.Tenant) string {
	return sellerID + " " + *cmp.Or(payer.CorporateID, &payer.ID)
}

// open makes an account with what follows from its parties. Of the settings it takes only the currency.
func (s *Service) open(ctx context.Context, sellerID string, input OpenBillingAccountInput) (*ent.BillingAccount, error) {
	seller, sellerErr := s.db.Tenant.Get(ctx, sellerID)
	settings, err := s.settingsOf(ctx, sellerID)
	if err := cmp.Or(sellerErr, err); err != nil {
		return nil, err
	}
	id := ids.New("account")
	create := s.db.BillingAccount.Create().SetID(id).SetSellerID(sellerID).SetFamily(id).SetCode(strings.ToUpper(id[len(id)-codeLength:])).
		SetPlatform(seller.Kind == tenant.KindPLATFORM && input.PayerID != nil).SetTimeZone(*cmp.Or(input.TimeZone, settings.TimeZone)).SetSandbox(input.Sandbox).
		SetForSubscriber(input.forSubscriber)
	if input.Sandbox {
		create.SetClockAt(*cmp.Or(input.ClockAt, new(clock.Now(ctx))))
	}
	details, path := &stored.Party{}, "customerID"
	if input.PayerID != nil {
		path, err = "payerID", s.nameTenant(ctx, create, sellerID, *input.PayerID, details)
	} else {
		var c *ent.Customer
		if c, err = s.db.Customer.Get(ctx, *input.CustomerID); err == nil {
			details.Name = &c.Name
			create.SetCustomerID(c.ID)
		}
	}
	if err != nil {
		return nil, err
	}
	account, err := create.SetDetails(details).SetCurrency(openingCurrency(settings, details, input.Settings)).Save(ctx)
	if err != nil || input.PayerID == nil {
		return account, store.Taken(err, path, "ACCOUNT_EXISTS", "has an account with this seller in that currency already. With the platform, a tenant has one in all")
	}
	return account, s.tenancy.Share(ctx, id, tenancy.Grants{}.Read(*input.PayerID, sellerID).Read(sellerID, *input.PayerID))
}

func (s *Service) nameTenant(ctx context.Context, create *ent.BillingAccountCreate, sellerID, payerID string, details *stored.Party) error {
	payer, err := s.db.Tenant.Query().Where(tenant.ID(payerID)).WithTelecomCircle().Only(ctx)
	if err != nil {
		return err
	}
	own, err := s.settingsOf(ctx, payerID) // What it puts on its own invoices is what it wants on those to it.
	if err != nil {
		return err
	}
	*details = *own.Details
	create.SetPayerID(payerID).SetFamily(familyOf(sellerID, payer))
	if area := payer.Edges.TelecomCircle; area != nil {
		details.Country = cmp.Or(details.Country, new(tax.India))
		create.SetSegments([]string{area.Code, area.PopulationTier.String()})
	}
	return s.lockFamily(ctx, familyOf(sellerID, payer))
}

// UpdateBillingAccount is for the seller and, for its own details, the payer.
func (s *Service) UpdateBillingAccount(ctx context.Context, id string, input BillingAccountInput) (*ent.BillingAccount, error) {
	return atDesk(ctx, s, id, eitherSide, func(ctx context.Context, d *desk) (*ent.BillingAccount, error) {
		if input.isForSeller() && !d.bySeller(ctx) {
			return nil, fault.New(fault.Forbidden, "PAYER_CANNOT_SET", "a payer sets only details, contacts, contactPhones, mutedChannels, paymentMethod, autoPurchases and withholdingPercent")
		}
		if faults := input.check(); faults != nil {
			return nil, faults.Err()
		}
		if err := d.mayChoose(ctx, input.Details, input.PaymentMethod); err != nil {
			return nil, err
		}
		return d.account, cmp.Or(d.hearOfWithholding(ctx, input.WithholdingPercent), d.change(ctx, &input))
	})
}

// mayChoose checks a caller's new details and way to pay, of which either may be nil.
func (d *desk) mayChoose(ctx context.Context, details *stored.Party, method *stored.PaymentMethod) error {
	var faults fault.Fields
	faults.Include("details", tax.CheckPayer(d.seller, details))
	if err := faults.Err(); err != nil {
		return err
	}
	if method != nil && *method == stored.Online {
		if providers, err := d.providers(ctx); err != nil || len(providers) > 0 {
			return cmp.Or(err, d.mayMove(ctx, details))
		}
	}
	return cmp.Or(d.mayMove(ctx, details), d.requireOffered(ctx, "paymentMethod", d.account.SellerID, cmp.Or(details, d.account.Details), method))
}

// mayMove lets the seller give any address. It passes over nil.
func (d *desk) mayMove(ctx context.Context, to *stored.Party) error {
	if to == nil || d.bySeller(ctx) {
		return nil
	}
	return d.requireSameTaxation(ctx, to)
}

// requireSameTaxation keeps a payer that has been invoiced from making its own supplies exports, or the reverse.
func (d *desk) requireSameTaxation(ctx context.Context, to *stored.Party) error {
	abroad := func(p *stored.Party) bool {
		return relay.Deref(tax.SupplyTo(d.seller, p, nil, false).Place) == tax.Abroad
	}
	if abroad(to) == abroad(d.account.Details) {
		return nil
	}
	invoiced, err := d.account.QueryInvoices().Exist(ctx)
	if invoiced {
		return fault.At(fault.Forbidden, "details.country", "COUNTRY_FIXED_BY_INVOICES", "changes how you are taxed: now that you have invoices, ask the seller to set it")
	}
	return err
}

// change takes an input that has been checked.
func (d *desk) change(ctx context.Context, input *BillingAccountInput) error {
	update := d.account.Update().SetNillableCode(input.Code).SetNillableSez(input.SEZ).SetNillableWithholdingPercent(input.WithholdingPercent)
	if input.ClearPaymentMethod {
		update.ClearPaymentMethod()
	} else {
		update.SetNillablePaymentMethod(input.PaymentMethod)
	}
	if input.ClearEarningsSchedule {
		update.ClearEarningsSchedule()
	} else {
		update.SetNillableEarningsSchedule(input.EarningsSchedule)
	}
	if input.Details != nil {
		input.Details.Name = cmp.Or(input.Details.Name, d.account.Details.Name)
		update.SetDetails(input.Details)
	}
	if err := input.setContacts(update, countryOf(cmp.Or(input.Details, d.account.Details), d.seller.Details)); err != nil {
		return err
	}
	if input.Segments != nil {
		update.SetSegments(input.Segments)
	}
	if input.ClearTaxPercent {
		update.ClearTaxPercent()
	} else {
		update.SetNillableTaxPercent(input.TaxPercent)
	}
	if input.ClearPlaceOfSupply {
		update.ClearPlaceOfSupply()
	} else {
		update.SetNillablePlaceOfSupply(input.PlaceOfSupply)
	}
	if err := d.changeCurrency(ctx, input); err != nil {
		return err
	}
	if err := keep(ctx, d.account, update); err != nil || input.AutoPurchases == nil {
		return store.Taken(err, "code", "ACCOUNT_CODE_TAKEN", "is the code of another of your accounts")
	}
	return d.setAutoPurchases(ctx, input.AutoPurchases)
}

// RunFailure tells the seller why the billing run last failed on the account.
func RunFailure(ctx context.Context, account *ent.BillingAccount) *string {
	if viewer.From(ctx).TenantID != account.SellerID {
		return nil
	}
	return account.Failure
}

// RunFailureCause is RunFailure with a reason. It is nil also for a failure that was stored without one.
func RunFailureCause(ctx context.Context, account *ent.BillingAccount) *stored.Cause {
	message := RunFailure(ctx, account)
	if message == nil || account.FailureReason == nil {
		return nil
	}
	return &stored.Cause{Cause: fault.Cause{Message: *message, Reason: fault.Reason(*account.FailureReason), Params: account.FailureParameters}}
}

// Available is what the wallet holds and has not set aside.
func Available(account *ent.BillingAccount) *money.Money {
	return &money.Money{MinorUnits: account.WalletMinor - account.HeldMinor, Currency: account.Currency}
}
