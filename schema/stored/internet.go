package stored

import "github.com/shopspring/decimal"

// InternetTerms makes a plan one for an ISP's subscribers.
type InternetTerms struct {
	DownloadMbps *decimal.Decimal `json:"downloadMbps" validate:"required"`
	UploadMbps   *decimal.Decimal `json:"uploadMbps" validate:"required"`
	Prepaid      bool             `json:"prepaid"`
	DataCap      *DataCap         `json:"dataCap,omitempty"`
}

// CapAction is what follows when a data cap is used up.
type CapAction string

// The actions.
const (
	ThrottleAtCap CapAction = "THROTTLE"
	SuspendAtCap  CapAction = "SUSPEND"
	ChargeAtCap   CapAction = "CHARGE"
)

// OverCapMeter counts the gigabytes past a data cap. The charge for them has the same key.
const OverCapMeter = "data_over_cap"

// DataCap bounds upload and download together. A gigabyte is 10⁹ bytes.
type DataCap struct {
	Gigabytes       *decimal.Decimal `json:"gigabytes" validate:"required"`
	Per             Basis            `json:"per" validate:"oneof=PERIOD MONTH"`
	NotifyAtPercent int              `json:"notifyAtPercent" validate:"min=1,max=100"`
	Then            CapAction        `json:"then" validate:"oneof=THROTTLE SUSPEND CHARGE"`
	// The speeds are for THROTTLE, and the price for CHARGE.
	DownloadMbps     *decimal.Decimal `json:"downloadMbps,omitempty"`
	UploadMbps       *decimal.Decimal `json:"uploadMbps,omitempty"`
	PricePerGigabyte *decimal.Decimal `json:"pricePerGigabyte,omitempty"`
}

// InstallationAddress is where a subscriber's line ends.
type InstallationAddress struct {
	Line       string  `json:"line" validate:"line,max=200"`
	City       *string `json:"city,omitempty" validate:"omitnil,line,max=50"`
	PostalCode *string `json:"postalCode,omitempty" validate:"omitnil,line,max=20"`
	State      *string `json:"state,omitempty" validate:"omitnil,line,max=50"`
	Country    *string `json:"country,omitempty"`
}

// SubscriberImport is what an import of subscribers reports besides its counts and problems.
type SubscriberImport struct {
	Passwords []*MadePassword `json:"passwords,omitempty"`
	Remarks   []*ImportRemark `json:"remarks,omitempty"`
}

// MadePassword is the PPPoE password that an import made for a row that had none.
type MadePassword struct {
	Row          int    `json:"row"`
	SubscriberID string `json:"subscriberID"`
	Name         string `json:"name"`
	Username     string `json:"username"`
	// Sealed is encrypted like the subscriber's own copy, since a background import stores its report.
	Sealed []byte `json:"sealed"`
}

// ImportRemark says which part of a row was left unused, though the row was taken.
type ImportRemark struct {
	Row   int    `json:"row"`
	Cause *Cause `json:"cause"`
}
