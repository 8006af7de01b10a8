package stored

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/money"
)

// TaxLine is one component of tax at one rate.
type TaxLine struct {
	Name        string          `json:"name"`
	RatePercent decimal.Decimal `json:"ratePercent"`
	Taxable     money.Money     `json:"taxable"`
	Amount      money.Money     `json:"amount"`
}

// InvoiceLine is one line of an invoice or a quote. Amount is after the discount, and before tax.
type InvoiceLine struct {
	Description string           `json:"description"`
	SAC         *string          `json:"sac,omitempty"`
	Quantity    decimal.Decimal  `json:"quantity"`
	UnitAmount  *decimal.Decimal `json:"unitAmount,omitempty"`
	Discount    money.Money      `json:"discount"`
	Amount      money.Money      `json:"amount"`
	TaxPercent  decimal.Decimal  `json:"taxPercent"`
	// OwnTax is set where the line was given its rate. Otherwise a draft's follows the account's.
	OwnTax bool             `json:"ownTax,omitempty"`
	Period *calendar.Period `json:"period,omitempty"`
	TaskID *string          `json:"taskID,omitempty"`
	// CircleAccountID is set on a corporate's invoice, in a line that is for one of its circles.
	CircleAccountID *string `json:"circleAccountID,omitempty"`
}

// CreditLine takes back part of an invoice's line, which it names by its number from 1.
type CreditLine struct {
	Line        int             `json:"line"`
	Description string          `json:"description"`
	SAC         *string         `json:"sac,omitempty"`
	Amount      money.Money     `json:"amount"`
	TaxPercent  decimal.Decimal `json:"taxPercent"`
}

// Supply is how an invoice is taxed.
type Supply struct {
	// Components share each line's rate equally.
	Components []string `json:"components"`
	// Place is a GST state code, and nil where the seller has no GSTIN.
	Place     *string `json:"place,omitempty"`
	SEZ       bool    `json:"sez,omitempty"`
	UnderBond bool    `json:"underBond,omitempty"`
}

// AppliedRate is how many of one currency an invoice took one of another to be.
type AppliedRate struct {
	From string          `json:"from"`
	To   string          `json:"to"`
	Rate decimal.Decimal `json:"rate"`
}

// Billed is what one invoice line has charged for one part of a period, less what was credited since.
type Billed struct {
	Part      string `json:"part"`
	InvoiceID string `json:"invoiceID"`
	Line      int    `json:"line"`
	// Exact is in the plan's currency and not rounded, so that no change of rate looks like a change of use.
	Exact decimal.Decimal `json:"exact"`
	Rate  decimal.Decimal `json:"rate"`
	// UnusedCredit is what a person credited on the line beyond what the part now costs, in the invoice's minor units.
	UnusedCredit int64 `json:"unusedCredit,omitempty"`
}

// CreditPurchase is the credits that an invoice grants once it is paid.
type CreditPurchase struct {
	Offer *CreditOffer `json:"offer"`
	Count int          `json:"count"`
}
