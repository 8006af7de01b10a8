package stored

// NoticeKind is what a notice is about.
type NoticeKind string

// The kinds.
const (
	InvoiceNotice         NoticeKind = "INVOICE"
	VoidNotice            NoticeKind = "VOIDED"
	CreditNoteNotice      NoticeKind = "CREDIT_NOTE"
	ReminderNotice        NoticeKind = "REMINDER"
	OverdueNotice         NoticeKind = "OVERDUE"
	ChargeFailedNotice    NoticeKind = "CHARGE_FAILED"
	GraceNotice           NoticeKind = "GRACE"
	LockedNotice          NoticeKind = "LOCKED"
	UnlockedNotice        NoticeKind = "UNLOCKED"
	PaymentNotice         NoticeKind = "PAYMENT"
	PaymentRejectedNotice NoticeKind = "PAYMENT_REJECTED"
	RefundNotice          NoticeKind = "REFUND"
	TrialNotice           NoticeKind = "TRIAL_ENDING"
	RenewalNotice         NoticeKind = "RENEWAL"
	EndedNotice           NoticeKind = "ENDED"
	NearLimitNotice       NoticeKind = "NEAR_LIMIT"
	LowWalletNotice       NoticeKind = "LOW_WALLET"
	LowCreditsNotice      NoticeKind = "LOW_CREDITS"
	ClaimNotice           NoticeKind = "CLAIM"
	DisputeNotice         NoticeKind = "DISPUTE"
	GatewayNotice         NoticeKind = "GATEWAY"
	SettlementNotice      NoticeKind = "SETTLEMENT"
	FailedJobNotice       NoticeKind = "FAILED_JOB"
	WithholdingNotice     NoticeKind = "WITHHOLDING"
	DataCapNotice         NoticeKind = "DATA_CAP"
	ConnectionNotice      NoticeKind = "CONNECTION"
	NetworkNotice         NoticeKind = "NETWORK"
)

// NoticeChannel is how a notice travels.
type NoticeChannel string

// The channels.
const (
	ByMail     NoticeChannel = "MAIL"
	ByInbox    NoticeChannel = "INBOX"
	BySMS      NoticeChannel = "SMS"
	ByWhatsApp NoticeChannel = "WHATSAPP"
)

// NoticeSettings is how a tenant's notices look and go. What it has not set is nil, and has a default.
type NoticeSettings struct {
	SenderName *string         `json:"senderName,omitempty" validate:"omitnil,line,max=100"`
	ReplyTo    *string         `json:"replyTo,omitempty" validate:"omitnil,max=254,email"`
	Color      *string         `json:"color,omitempty"`
	Signature  *string         `json:"signature,omitempty" validate:"omitnil,max=1000"`
	Channels   []NoticeChannel `json:"channels,omitzero" validate:"unique"`
	// These are times of day, such as 21:00.
	QuietFrom  *string `json:"quietFrom,omitempty"`
	QuietUntil *string `json:"quietUntil,omitempty"`
}

// NoticeCost is the credits that each of a tenant's notices takes on a channel.
type NoticeCost struct {
	Channel  NoticeChannel `json:"channel" validate:"oneof=MAIL SMS WHATSAPP"`
	Type     string        `json:"type" validate:"key,max=50"`
	Quantity int           `json:"quantity" validate:"min=1,max=1000000"`
}
