package idempotency

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"
)

// These are the first release's inputs: the same fields in the same order, with the same JSON.
// Decimals and dates are the strings that their JSON had. See firstrelease.go.

// newFirstReleaseInput returns an empty input of a mutation, or nil if the mutation took no key then.
func newFirstReleaseInput(mutation string) any {
	switch mutation {
	case "verifyEquipment":
		return &verifyEquipment{}
	case "addEquipment":
		return &addEquipment{}
	case "createTask":
		return &createTask{}
	case "createTasks":
		return &createTasks{}
	case "createInvoice":
		return &createInvoice{}
	case "chargeSubscriber":
		return &chargeSubscriber{}
	case "claimPayment":
		return &claimPayment{}
	case "invoiceEarnings":
		return &struct{ IdempotencyKey, AccountID string }{}
	case "issueInvoice", "approveInvoice", "acceptInvoice":
		return &struct{ IdempotencyKey, InvoiceID string }{}
	case "sendBackInvoice", "voidInvoice", "writeOffInvoice", "disputeInvoice":
		return &struct{ IdempotencyKey, InvoiceID, Reason string }{}
	case "sendInvoice":
		return &sendInvoice{}
	case "issueCreditNote":
		return &issueCreditNote{}
	case "startCheckout":
		return &startCheckout{}
	case "resolveHeldPayment":
		return &struct{ IdempotencyKey, GatewayPaymentID, Action string }{}
	case "approvePayment":
		return &struct{ IdempotencyKey, PaymentID string }{}
	case "rejectPayment":
		return &struct{ IdempotencyKey, PaymentID, Reason string }{}
	case "recordPayment":
		return &recordPayment{}
	case "refundPayment":
		return &refundPayment{}
	case "subscribe":
		return &subscribe{}
	case "changePlan":
		return &changePlan{}
	case "setAddOns":
		return &setAddOns{}
	case "cancelSubscription":
		return &cancelSubscription{}
	case "pauseSubscription", "resumeSubscription", "renewSubscription":
		return &struct{ IdempotencyKey, SubscriptionID string }{}
	case "topUpWallet":
		return &topUpWallet{}
	case "debitWallet":
		return &debitWallet{}
	case "holdInWallet", "refundWallet", "adjustWallet":
		return &walletChange{}
	case "releaseHold":
		return &struct{ IdempotencyKey, HoldID string }{}
	case "spendCredits":
		return &spendCredits{}
	case "buyCredits":
		return &buyCredits{}
	case "grantCredits":
		return &grantCredits{}
	case "withdrawCredits":
		return &struct{ IdempotencyKey, GrantID, Reason string }{}
	}
	return nil
}

type (
	fix struct {
		Latitude       float64   `json:"latitude"`
		Longitude      float64   `json:"longitude"`
		AccuracyMeters float64   `json:"accuracyMeters"`
		CapturedAt     time.Time `json:"capturedAt"`
		Mocked         bool      `json:"mocked,omitempty"`
	}
	verifyEquipment struct {
		IdempotencyKey, VerificationID, Result        string
		SerialNumber, Condition, NotFoundReason, Note *string
		Fix                                           *fix
	}
	addEquipment struct {
		IdempotencyKey, TaskID, SiteID                                string
		ModelID, CategoryID, Equipment, SerialNumber, Note, Condition *string
		Fix                                                           *fix
	}
	link       struct{ NearEndSiteID, FarEndSiteID string }
	createTask struct {
		IdempotencyKey, Title   string
		Instructions, ProjectID *string
		DueAt                   *time.Time
		SiteIDs                 []string
		Link                    *link
		Checklist               []*struct{ SiteID, ModelID, Equipment, PlannedSerialNumber *string }
	}
	createTasks struct {
		IdempotencyKey, ProjectID string
		SiteIDs                   []string
		Links                     []*link
		Instructions              *string
		DueAt                     *time.Time
	}

	amount      struct{ Amount, Currency string }
	invoiceLine struct {
		Description, Quantity, UnitAmount string
		DiscountPercent, TaxPercent, SAC  *string
	}
	createInvoice struct {
		IdempotencyKey, AccountID string
		Lines                     []invoiceLine
		DueDays                   *int
		Note                      *string
		Issue, NeedsAcceptance    bool
	}
	chargeSubscriber struct {
		IdempotencyKey, SubscriberID, Kind, Amount string
		Description, TaxPercent, SAC               *string
		DueDays                                    *int
	}
	sendInvoice struct {
		IdempotencyKey, InvoiceID string
		NewLink                   bool
	}
	issueCreditNote struct {
		IdempotencyKey, InvoiceID, Reason string
		Lines                             []struct {
			Line   int
			Amount string
		}
	}

	startCheckout struct {
		IdempotencyKey          string
		InvoiceID, AccountID    *string
		Amount                  *amount
		Months                  *int
		Provider                *string
		Style                   string
		MandateLimit, ReturnURL *string
	}
	claim struct {
		IdempotencyKey, InvoiceID string
		Amount                    *amount
		Method                    *string
		Reference                 string
		ReceivedOn                *string
	}
	claimPayment struct {
		claim
		Proof string
	}
	receipt struct {
		IdempotencyKey        string
		Amount                *amount
		Method                string
		Reference, ReceivedOn *string
	}
	recordPayment struct {
		receipt
		InvoiceID                   string
		Withheld, ExcessToInvoiceID *string
		RefundExcess                bool
	}
	refundPayment struct {
		IdempotencyKey, PaymentID string
		Amount                    *amount
		Reason                    string
		StillOwed, ByHand         bool
	}

	addOn struct {
		Key      string
		Quantity int
	}
	party struct {
		Name       *string `json:"name,omitempty"`
		Address    *string `json:"address,omitempty"`
		City       *string `json:"city,omitempty"`
		PostalCode *string `json:"postalCode,omitempty"`
		State      *string `json:"state,omitempty"`
		Country    *string `json:"country,omitempty"`
		GSTIN      *string `json:"gstin,omitempty"`
		TaxNumber  *string `json:"taxNumber,omitempty"`
		Email      *string `json:"email,omitempty"`
		Phone      *string `json:"phone,omitempty"`
	}
	planChoice struct {
		PlanID        string
		Cycle         *string
		AddOns        []addOn
		Details       *party
		PaymentMethod *string
	}
	subscribe struct {
		IdempotencyKey string
		AccountID      *string
		planChoice
		StartsOn, Anchor, ExpiresOn *string
	}
	changePlan struct {
		IdempotencyKey, SubscriptionID string
		planChoice
	}
	setAddOns struct {
		IdempotencyKey, SubscriptionID string
		AddOns                         []addOn
	}
	cancelSubscription struct {
		IdempotencyKey, SubscriptionID string
		AtPeriodEnd                    bool
	}

	topUpWallet struct {
		receipt
		AccountID string
		Months    *int
	}
	walletChange struct {
		IdempotencyKey, AccountID string
		Amount                    *amount
		Description               string
	}
	debitWallet struct {
		walletChange
		HoldID *string
	}
	spendCredits struct {
		IdempotencyKey, AccountID, Type string
		Channel                         *string
		Quantity                        int
		Description                     *string
	}
	buyCredits struct {
		IdempotencyKey, AccountID, Offer string
		Count                            int
	}
	grantCredits struct {
		IdempotencyKey, AccountID, Type string
		Channel                         *string
		Quantity                        int
		ExpiresOn                       *string
		Description                     string
	}
)

func (input *verifyEquipment) asHashed(Request) any {
	input.SerialNumber = trimmed(input.SerialNumber)
	input.Note = trimmed(input.Note)
	return input
}

func (input *addEquipment) asHashed(Request) any {
	input.Equipment = trimmed(input.Equipment)
	input.SerialNumber = trimmed(input.SerialNumber)
	input.Note = trimmed(input.Note)
	return input
}

func (input *createTask) asHashed(Request) any {
	input.Title = strings.TrimSpace(input.Title)
	input.Instructions = unlessBlank(input.Instructions)
	for _, item := range input.Checklist {
		item.Equipment = unlessBlank(item.Equipment)
		item.PlannedSerialNumber = unlessBlank(item.PlannedSerialNumber)
		if item.SiteID == nil && len(input.SiteIDs) == 1 {
			item.SiteID = &input.SiteIDs[0]
		}
	}
	return input
}

func (input *createTasks) asHashed(Request) any {
	input.Instructions = unlessBlank(input.Instructions)
	return input
}

func (input *claimPayment) asHashed(Request) any {
	var proofHash [sha256.Size]byte
	_, _ = hex.Decode(proofHash[:], []byte(input.Proof)) // It is what fileHash wrote.
	return struct {
		claim
		ProofHash [sha256.Size]byte
	}{input.claim, proofHash}
}

// A charge was hashed as the invoice that it makes.
func (input *chargeSubscriber) asHashed(request Request) any {
	description := map[string]string{"INSTALLATION": "Installation", "EQUIPMENT": "Equipment", "LATE_FEE": "Late fee"}[input.Kind]
	switch detail := unlessBlank(input.Description); {
	case detail == nil || *detail == description:
	case description == "":
		description = *detail
	default:
		description += ": " + *detail
	}
	line := invoiceLine{Description: description, Quantity: "1", UnitAmount: input.Amount, TaxPercent: input.TaxPercent, SAC: unlessBlank(input.SAC)}
	return createInvoice{
		IdempotencyKey: input.IdempotencyKey, AccountID: request.subscriberAccountID,
		Lines: []invoiceLine{line}, DueDays: input.DueDays, Issue: true,
	}
}

func trimmed(text *string) *string {
	if text == nil {
		return nil
	}
	return new(strings.TrimSpace(*text))
}

func unlessBlank(text *string) *string {
	text = trimmed(text)
	if text == nil || *text == "" {
		return nil
	}
	return text
}
