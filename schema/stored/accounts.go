package stored

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/calendar"
)

// PaymentMethod is how money reaches a seller.
type PaymentMethod string

// Online is a payment through a gateway.
const Online PaymentMethod = "ONLINE"

// GatewayProvider is a payment gateway's company.
type GatewayProvider string

// Party is a seller or a payer, as an invoice names it.
type Party struct {
	Name       *string `json:"name,omitempty" validate:"omitnil,line,max=200"`
	Address    *string `json:"address,omitempty" validate:"omitnil,line,max=200"`
	City       *string `json:"city,omitempty" validate:"omitnil,line,max=50"`
	PostalCode *string `json:"postalCode,omitempty" validate:"omitnil,line,max=20"`
	// State is a GST state code in India, and any text elsewhere.
	State     *string `json:"state,omitempty" validate:"omitnil,line,max=50"`
	Country   *string `json:"country,omitempty" validate:"omitnil,iso3166_1_alpha2"`
	GSTIN     *string `json:"gstin,omitempty"`
	TaxNumber *string `json:"taxNumber,omitempty" validate:"omitnil,line,max=50"`
	Email     *string `json:"email,omitempty" validate:"omitnil,max=254,email"`
	Phone     *string `json:"phone,omitempty" validate:"omitnil,line,max=40"`
}

// SellerSettings is how a tenant invoices. What it has not set is nil, and has a default.
type SellerSettings struct {
	Details              *Party             `json:"details,omitempty" validate:"-"`
	TaxName              *string            `json:"taxName,omitempty" validate:"omitnil,line,max=20"`
	TaxPercent           *decimal.Decimal   `json:"taxPercent,omitempty"`
	ExportsUnderBond     *bool              `json:"exportsUnderBond,omitempty"`
	SAC                  *string            `json:"sac,omitempty" validate:"omitnil,number,min=4,max=8"`
	InvoiceTemplate      *string            `json:"invoiceTemplate,omitempty" validate:"omitnil,line,max=60"`
	CreditNoteTemplate   *string            `json:"creditNoteTemplate,omitempty" validate:"omitnil,line,max=60"`
	FirstMonthOfYear     *int               `json:"firstMonthOfYear,omitempty" validate:"omitnil,min=1,max=12"`
	TimeZone             *string            `json:"timeZone,omitempty"`
	InvoicesNeedApproval *bool              `json:"invoicesNeedApproval,omitempty"`
	GraceAfterDays       *int               `json:"graceAfterDays,omitempty" validate:"omitnil,min=1,max=365"`
	SuspendAfterDays     *int               `json:"suspendAfterDays,omitempty" validate:"omitnil,min=0,max=730"`
	RemindBeforeDays     []int              `json:"remindBeforeDays,omitzero" validate:"max=10,unique,dive,min=0,max=365"`
	RemindAfterDays      []int              `json:"remindAfterDays,omitzero" validate:"max=10,unique,dive,min=0,max=365"`
	RemindDaily          *bool              `json:"remindDaily,omitempty"`
	RenewalNoticeDays    *int               `json:"renewalNoticeDays,omitempty" validate:"omitnil,min=0,max=90"`
	PrepaymentBonuses    []*PrepaymentBonus `json:"prepaymentBonuses,omitzero" validate:"max=10,dive"`
	EarningsSchedule     *EarningsSchedule  `json:"earningsSchedule,omitempty"`
	EarningsDueDays      *int               `json:"earningsDueDays,omitempty" validate:"omitnil,min=0,max=365"`
	Footer               *string            `json:"footer,omitempty" validate:"omitnil,max=2000"`

	// Currency is that of new accounts of payers in the seller's own country, in place of the country's usual one.
	Currency *string `json:"currency,omitempty"`
	// ChargesNoTax is the seller's word that a rate of 0 is meant, and not forgotten.
	ChargesNoTax *bool `json:"chargesNoTax,omitempty"`

	// ClearTaxPercent is only in an input, where it brings back the default rate.
	ClearTaxPercent *bool `json:"-"`
	// OwnTaxPercent is only in settings whose defaults are filled in, where it is the rate that the seller chose.
	OwnTaxPercent *decimal.Decimal `json:"-"`
}

// PrepaymentBonus is what paying at least some months ahead earns.
type PrepaymentBonus struct {
	Months  int             `json:"months" validate:"min=1,max=60"`
	Percent decimal.Decimal `json:"percent"`
}

// AutoPurchase buys an offer of credits when few are left.
type AutoPurchase struct {
	Offer string `json:"offer"`
	Below int    `json:"below" validate:"min=1,max=1000000000"`
	Count int    `json:"count" validate:"min=1,max=1000000"`
}

// Signup is what a registrant chose, which starts when the tenant comes into use.
type Signup struct {
	PlanID        *string         `json:"planID,omitempty"`
	Cycle         *calendar.Cycle `json:"cycle,omitempty"`
	Details       *Party          `json:"details,omitempty"`
	PaymentMethod *PaymentMethod  `json:"paymentMethod,omitempty"`
}

// LockReason is why an account is locked.
type LockReason string

// The reasons.
const (
	LockedBySeller  LockReason = "BY_SELLER"
	LockedOverdue   LockReason = "OVERDUE"
	LockedDeposit   LockReason = "DEPOSIT"
	LockedNoPlan    LockReason = "NO_PLAN"
	LockedCorporate LockReason = "CORPORATE"
)

// Book is one of the books that the ledger keeps for each account.
type Book string

// The books, from the seller's side.
const (
	Receivable  Book = "RECEIVABLE"
	Revenue     Book = "REVENUE"
	Tax         Book = "TAX"
	Cash        Book = "CASH"
	Wallet      Book = "WALLET"
	Bonus       Book = "BONUS"
	Promotion   Book = "PROMOTION"
	OnHold      Book = "HELD"
	HoldOffset  Book = "HOLD_OFFSET"
	Debits      Book = "DEBITS"
	Adjustments Book = "ADJUSTMENTS"
	Withheld    Book = "WITHHELD_TAX"
	BadDebt     Book = "BAD_DEBT"
)

// EarningsSchedule is when approved work is invoiced.
type EarningsSchedule string

// The schedules.
const (
	AtOnce    EarningsSchedule = "AT_ONCE"
	Weekly    EarningsSchedule = "WEEKLY"
	Monthly   EarningsSchedule = "MONTHLY"
	Quarterly EarningsSchedule = "QUARTERLY"
)
