package stored

import (
	"time"
)

// WebhookEvent is something that an endpoint can be told of.
type WebhookEvent string

// The events.
const (
	TaskCreated         WebhookEvent = "TASK_CREATED"
	TaskChanged         WebhookEvent = "TASK_CHANGED"
	TaskDone            WebhookEvent = "TASK_DONE"
	TaskApproved        WebhookEvent = "TASK_APPROVED"
	TaskCancelled       WebhookEvent = "TASK_CANCELLED"
	EarningRecorded     WebhookEvent = "EARNING_RECORDED"
	EarningReversed     WebhookEvent = "EARNING_REVERSED"
	InvoiceIssued       WebhookEvent = "INVOICE_ISSUED"
	InvoiceViewed       WebhookEvent = "INVOICE_VIEWED"
	InvoiceOverdue      WebhookEvent = "INVOICE_OVERDUE"
	InvoiceAccepted     WebhookEvent = "INVOICE_ACCEPTED"
	InvoiceDisputed     WebhookEvent = "INVOICE_DISPUTED"
	InvoicePaid         WebhookEvent = "INVOICE_PAID"
	InvoiceCredited     WebhookEvent = "INVOICE_CREDITED"
	InvoiceVoided       WebhookEvent = "INVOICE_VOIDED"
	PaymentClaimed      WebhookEvent = "PAYMENT_CLAIMED"
	PaymentReceived     WebhookEvent = "PAYMENT_RECEIVED"
	PaymentRejected     WebhookEvent = "PAYMENT_REJECTED"
	PaymentRefunded     WebhookEvent = "PAYMENT_REFUNDED"
	SubscriptionChanged WebhookEvent = "SUBSCRIPTION_CHANGED"
	AccountLocked       WebhookEvent = "ACCOUNT_LOCKED"
	AccountUnlocked     WebhookEvent = "ACCOUNT_UNLOCKED"
)

// WebhookAttempt is one try. It keeps nothing of the answer's body.
type WebhookAttempt struct {
	At         time.Time `json:"at"`
	HTTPStatus *int      `json:"httpStatus,omitempty"`
	Failure    *string   `json:"failure,omitempty"`
}
