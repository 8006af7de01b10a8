package billing

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/numbering"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/sellerprofile"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const defaultGSTPercent = 18

var defaultSettings = stored.SellerSettings{
	Details: &stored.Party{}, TaxName: new(tax.Plain), ExportsUnderBond: new(false), ChargesNoTax: new(false),
	InvoiceTemplate: new("INV/{FY}/{seq:5}"), CreditNoteTemplate: new("CN/{FY}/{seq:5}"), FirstMonthOfYear: new(int(time.April)),
	TimeZone: new("Asia/Kolkata"), InvoicesNeedApproval: new(false), GraceAfterDays: new(14),
	SuspendAfterDays: new(0), RemindBeforeDays: []int{7, 3, 0}, RemindAfterDays: []int{0, 3, 7}, RemindDaily: new(false), RenewalNoticeDays: new(7),
	EarningsSchedule: new(stored.AtOnce), EarningsDueDays: new(30),
	PrepaymentBonuses: []*stored.PrepaymentBonus{{Months: 6, Percent: decimal.NewFromInt(5)}, {Months: 12, Percent: decimal.NewFromInt(15)}},
}

func (s *Service) profileOf(ctx context.Context, tenantID string) (*ent.SellerProfile, error) {
	profile, err := s.db.SellerProfile.Query().Where(sellerprofile.TenantID(tenantID)).Only(ctx)
	return cmp.Or(profile, &ent.SellerProfile{Settings: &stored.SellerSettings{}}), ent.MaskNotFound(err)
}

// settingsOf returns a seller's settings with every default filled in.
func (s *Service) settingsOf(ctx context.Context, tenantID string) (*stored.SellerSettings, error) {
	profile, err := s.profileOf(ctx, tenantID)
	settings := stored.Over(*profile.Settings, defaultSettings)
	settings.OwnTaxPercent = settings.TaxPercent
	if settings.TaxPercent == nil && settings.Details.GSTIN != nil {
		settings.TaxPercent = new(decimal.NewFromInt(defaultGSTPercent))
	}
	settings.TaxPercent, settings.Details = cmp.Or(settings.TaxPercent, &decimal.Zero), new(*settings.Details)
	if err != nil || settings.Details.Name != nil && settings.Details.Country != nil {
		return settings, err
	}
	own, err := s.db.Tenant.Query().Where(tenant.ID(tenantID)).Select(tenant.FieldName, tenant.FieldCountry).Only(ctx)
	if err != nil {
		return settings, err
	}
	settings.Details = stored.Over(*settings.Details, stored.Party{Name: &own.Name, Country: own.Country})
	return settings, nil
}

// SellerSettings returns how the caller's tenant invoices.
func (s *Service) SellerSettings(ctx context.Context) (*stored.SellerSettings, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	return s.settingsOf(ctx, v.TenantID)
}

// SetSellerSettings changes those that are given. Issued invoices keep what they have.
func (s *Service) SetSellerSettings(ctx context.Context, input stored.SellerSettings) (*stored.SellerSettings, error) {
	v, err := viewer.Require(ctx, permission.BillingManage)
	if err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*stored.SellerSettings, error) {
		if err := s.db.AdvisoryLock(ctx, lock.Seller.Of(v.TenantID)); err != nil {
			return nil, err
		}
		profile, err := s.profileOf(ctx, v.TenantID)
		if err != nil {
			return nil, err
		}
		faults := checkSettings(&input)
		wanted := changedSettings(input, profile.Settings)
		if faults == nil {
			faults = checkTogether(stored.Over(*wanted, defaultSettings))
		}
		if err := faults.Err(); err != nil {
			return nil, err
		}
		if *stored.Over(*profile.Settings, defaultSettings).InvoicesNeedApproval != *stored.Over(*wanted, defaultSettings).InvoicesNeedApproval &&
			(!v.Can(permission.BillingApprove) || v.SpendingLimit(permission.BillingApprove) != nil) {
			return nil, fault.At(fault.Forbidden, "invoicesNeedApproval", "APPROVAL_SETTING_FORBIDDEN", "needs billing.approve, with no spending limit")
		}
		if input.Details != nil {
			if err := s.PassOnDetails(ctx, v.TenantID); err != nil {
				return nil, err
			}
		}
		if profile.ID == "" {
			err = s.db.SellerProfile.Create().SetTenantID(v.TenantID).SetSettings(wanted).Exec(ctx)
		} else {
			err = profile.Update().SetSettings(wanted).Exec(ctx)
		}
		if err := cmp.Or(err, s.reschedule(ctx, v.TenantID, input)); err != nil {
			return nil, err
		}
		return s.settingsOf(ctx, v.TenantID)
	})
}

// changedSettings returns the stored settings with a checked input applied.
func changedSettings(input stored.SellerSettings, before *stored.SellerSettings) *stored.SellerSettings {
	wanted := stored.Over(input, *before)
	validate.BlankToNil(&wanted.Currency)
	validate.BlankToNil(&wanted.SAC)
	if input.ClearTaxPercent != nil && *input.ClearTaxPercent {
		wanted.TaxPercent = nil
	}
	// A seller's word that it charges no tax was about the time before it had a GSTIN, or a rate.
	hasGSTIN := func(s *stored.SellerSettings) bool { return s.Details != nil && s.Details.GSTIN != nil }
	isOutdated := hasGSTIN(wanted) && !hasGSTIN(before) || pricing.Or0(input.TaxPercent).IsPositive()
	if isOutdated && input.ChargesNoTax == nil {
		wanted.ChargesNoTax = nil
	}
	return wanted
}

func noteZone(faults *fault.Fields, name *string) {
	if name == nil {
		return
	}
	if _, err := loadZone(*name); err != nil {
		faults.Add("timeZone", "UNKNOWN_TIME_ZONE", "{problem}", err)
	}
}

func checkSettings(given *stored.SellerSettings) fault.Fields {
	validate.Trim(given.TaxName, given.SAC, given.InvoiceTemplate, given.CreditNoteTemplate, given.Footer, given.Currency)
	filled := *given // Blank text clears these two.
	validate.BlankToNil(&filled.SAC)
	validate.BlankToNil(&filled.Currency)
	faults := validate.Struct(filled)
	money.NoteCurrency(&faults, "currency", filled.Currency)
	if given.TaxPercent != nil && given.ClearTaxPercent != nil && *given.ClearTaxPercent {
		faults.Add("taxPercent", "RATE_SET_AND_CLEARED", "must be left out with clearTaxPercent")
	}
	faults.Include("details", tax.Tidy(given.Details))
	pricing.CheckPercent(&faults, "taxPercent", given.TaxPercent)
	noteZone(&faults, given.TimeZone)
	for i, bonus := range given.PrepaymentBonuses {
		if bonus.Percent.IsNegative() || bonus.Percent.GreaterThan(decimal.NewFromInt(90)) {
			faults.Add(fmt.Sprint("prepaymentBonuses.", i, ".percent"), "BONUS_OUT_OF_RANGE", "must be from 0 to 90")
		}
	}
	return faults
}

// checkTogether holds settings, as a whole, to each other and to what GST asks of an invoice.
func checkTogether(s *stored.SellerSettings) (faults fault.Fields) {
	for path, template := range map[string]*string{"invoiceTemplate": s.InvoiceTemplate, "creditNoteTemplate": s.CreditNoteTemplate} {
		if err := seriesOf(s, *template).Check(); err != nil {
			faults.AddError(path, err)
		}
	}
	if strings.EqualFold(*s.InvoiceTemplate, *s.CreditNoteTemplate) {
		faults.Add("creditNoteTemplate", "SAME_NUMBER_TEMPLATE", "must differ from invoiceTemplate")
	}
	if days := *s.SuspendAfterDays; days > 0 && days < *s.GraceAfterDays {
		faults.Add("suspendAfterDays", "SUSPENSION_BEFORE_GRACE", "must be 0, or at least graceAfterDays, which is {days}", *s.GraceAfterDays)
	}
	if s.Details.GSTIN == nil {
		return faults
	}
	if *s.FirstMonthOfYear != int(time.April) {
		faults.Add("firstMonthOfYear", "GST_YEAR_STARTS_IN_APRIL", "must be 4 under GST")
	}
	if s.SAC == nil {
		faults.Add("sac", "SAC_REQUIRED", "is required with a GSTIN: a tax invoice must show it")
	}
	return faults
}

func seriesOf(s *stored.SellerSettings, template string) numbering.Series {
	return numbering.Series{Template: template, FirstMonthOfYear: *s.FirstMonthOfYear, UnderGST: s.Details.GSTIN != nil}
}

// dated is a document's number and date.
type dated struct {
	number string
	day    civil.Date
	year   int
}

// nextNumber dates a document in the seller's zone, so that its numbers and its dates run in the same order.
func (d *desk) nextNumber(ctx context.Context, name, template string) (dated, error) {
	zone, err := loadZone(*d.seller.TimeZone)
	if err != nil {
		return dated{}, err
	}
	series, day := seriesOf(d.seller, template), civil.DateOf(d.now.In(zone))
	series.SellerID, series.Name, series.Sandbox = d.account.SellerID, name, d.account.Sandbox
	number, err := series.Next(ctx, d.db, day, d.account.Code)
	return dated{number, day, series.Year(day)}, err
}
