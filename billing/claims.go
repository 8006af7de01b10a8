package billing

import (
	"cmp"
	"context"
	"io"

	"cloud.google.com/go/civil"
	"github.com/99designs/gqlgen/graphql"
	"github.com/gabriel-vasile/mimetype"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/payment"
	"github.com/teleops/teleops/ent/paymentproof"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const (
	mostProofBytes = 10 << 20
	// ProofLink is the kind of link that leads to a claim's proof.
	ProofLink = "proof"
)

var proofExtensions = map[string]string{"application/pdf": ".pdf", "image/jpeg": ".jpg", "image/png": ".png", "image/webp": ".webp", "image/heic": ".heic"}

// ClaimPaymentInput is a payer's word that it has paid an invoice.
type ClaimPaymentInput struct {
	Keyed
	InvoiceID  string
	Amount     *money.Input
	Method     *stored.PaymentMethod
	Reference  string `validate:"line,max=200"`
	ReceivedOn *civil.Date
	Proof      graphql.Upload `json:"-"`
}

// PaymentInput names the payment of a step that needs nothing more.
type PaymentInput struct {
	Keyed
	PaymentID string
	// RefuseRepeatedReference counts only when a claim is approved.
	RefuseRepeatedReference bool
}

// RejectPaymentInput has the reason that the payer is given.
type RejectPaymentInput struct {
	PaymentInput
	Reason string `validate:"line,max=500"`
}

// DecidePaymentsInput approves claims or, with a reason, rejects them.
type DecidePaymentsInput struct {
	PaymentIDs              []string `validate:"min=1,max=200,unique"`
	RejectionReason         *string  `validate:"omitnil,line,max=500"`
	RefuseRepeatedReference bool
}

// PaymentDecision is what became of one claim of many.
type PaymentDecision struct {
	PaymentID     string
	Payment       *ent.Payment
	Code, Message *string
	Cause         *fault.Field
}

func readProof(file io.Reader) (content []byte, mediaType string, err error) {
	if content, err = io.ReadAll(io.LimitReader(file, mostProofBytes+1)); err != nil {
		return nil, "", err
	}
	if len(content) > mostProofBytes {
		return nil, "", fault.OverLimit("proofBytes", mostProofBytes, "PROOF_TOO_LARGE", "a proof may have at most 10 MiB")
	}
	if mediaType = mimetype.Detect(content).String(); proofExtensions[mediaType] == "" {
		return nil, "", fault.Invalid("proof", "PROOF_FORMAT_UNKNOWN", "must be a PDF, JPEG, PNG, WebP or HEIC file")
	}
	return content, mediaType, nil
}

// ClaimPayment changes no balance until the seller approves it.
func (s *Service) ClaimPayment(ctx context.Context, input ClaimPaymentInput) (*ent.Payment, error) {
	proof, mediaType, proofErr := readProof(input.Proof.File)
	return once(ctx, s, input, func(ctx context.Context) (*ent.Payment, error) {
		return onInvoice(ctx, s, input.InvoiceID, "claimPayment", func(ctx context.Context, d *desk, inv *ent.Invoice) (*ent.Payment, error) {
			create, err := d.checkClaim(ctx, inv, input)
			if err := cmp.Or(err, proofErr); err != nil {
				return nil, err
			}
			p, err := create.SetProofType(mediaType).Save(ctx)
			if err != nil {
				return nil, store.Taken(err, "invoiceID", "CLAIM_WAITING", "has a claim already, which the seller must decide on first")
			}
			id := ids.New("proof")
			return p, cmp.Or(s.db.PaymentProof.Create().SetID(id).SetPaymentID(p.ID).SetSealedContent(s.keys.Seal(proof, id)).Exec(ctx), d.emitPayment(ctx, stored.PaymentClaimed, p),
				d.tell(ctx, stored.ClaimNotice, p.ID, "A payment for invoice "+*inv.Number+" waits for your approval", p.Amount().Display()+referenceOf(p)))
		})
	})
}

func errNotAccepted() error {
	return fault.New(fault.Conflict, "INVOICE_NOT_ACCEPTED", "the invoice must be accepted before it is paid").With("next", "acceptInvoice")
}

func (d *desk) checkClaim(ctx context.Context, inv *ent.Invoice, input ClaimPaymentInput) (*ent.PaymentCreate, error) {
	method := cmp.Or(input.Method, d.account.PaymentMethod)
	switch {
	case method == nil || input.Method == nil && *method == stored.Online:
		return nil, fault.Invalid("method", "PAYMENT_METHOD_REQUIRED", "is required, since the account has no usual one that is paid by hand")
	case input.ReceivedOn != nil && input.ReceivedOn.After(d.today):
		return nil, fault.Invalid("receivedOn", "DATE_AFTER_TODAY", "must not be after today, {today}", d.today)
	}
	create, err := d.newPayment(ctx, Receipt{Amount: input.Amount, Method: *method, Reference: &input.Reference, ReceivedOn: input.ReceivedOn}, payment.StatusCLAIMED)
	if err := cmp.Or(validate.Check(input), err, d.requireOffered(ctx, "method", d.account.SellerID, d.account.Details, method)); err != nil {
		return nil, err
	}
	wanted := toPay(d.account, inv)
	if given, _ := create.Mutation().AmountMinor(); given != wanted.Amount.MinorUnits {
		return nil, fault.Invalid("amount", "CLAIM_AMOUNT_WRONG", "must be {amount}: the {due} that is due, less {withheld} withheld as tax", wanted.Amount, inv.Due(), wanted.Withheld).
			With("required", wanted.Amount.String())
	}
	return create.SetInvoiceID(inv.ID).SetWithheldMinor(wanted.Withheld.MinorUnits), nil
}

// verdict is a seller's answer to a claim: to approve it or, with a reason, to reject it.
type verdict struct {
	mutation                string
	rejectionReason         *string
	refuseRepeatedReference bool
}

func (s *Service) decide(ctx context.Context, id string, v verdict) (*ent.Payment, error) {
	return onPayment(ctx, s, id, v.mutation, func(ctx context.Context, d *desk, p *ent.Payment) (*ent.Payment, error) {
		inv, err := p.QueryInvoice().Only(ctx)
		if err != nil {
			return nil, err
		}
		if v.rejectionReason != nil {
			return p, d.reject(ctx, p, inv, *v.rejectionReason)
		}
		if v.refuseRepeatedReference {
			if err := d.refuseRepeatedReference(ctx, p.Reference, p.ID); err != nil {
				return nil, err
			}
		}
		return p, d.book(ctx, p, inv)
	})
}

func (d *desk) reject(ctx context.Context, p *ent.Payment, inv *ent.Invoice, reason string) error {
	if err := keep(ctx, p, p.Update().SetStatus(payment.StatusREJECTED).SetStatusReason(reason)); err != nil {
		return err
	}
	if err := d.emitPayment(ctx, stored.PaymentRejected, p); err != nil {
		return err
	}
	return d.tell(ctx, stored.PaymentRejectedNotice, p.ID, "Your payment for invoice "+*inv.Number+" was not accepted", "The reason: "+reason)
}

// ApprovePayment pays the invoice, and with it starts the plan and grants its credits.
func (s *Service) ApprovePayment(ctx context.Context, input PaymentInput) (*ent.Payment, error) {
	return once(ctx, s, input, func(ctx context.Context) (*ent.Payment, error) {
		return s.decide(ctx, input.PaymentID, verdict{mutation: "approvePayment", refuseRepeatedReference: input.RefuseRepeatedReference})
	})
}

// RejectPayment lets the payer claim again.
func (s *Service) RejectPayment(ctx context.Context, input RejectPaymentInput) (*ent.Payment, error) {
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	return once(ctx, s, input, func(ctx context.Context) (*ent.Payment, error) {
		return s.decide(ctx, input.PaymentID, verdict{mutation: "rejectPayment", rejectionReason: &input.Reason})
	})
}

// DecidePayments takes each claim in a transaction of its own. Call it outside one. It needs no key, since a claim is decided once.
func (s *Service) DecidePayments(ctx context.Context, input DecidePaymentsInput) ([]*PaymentDecision, error) {
	_, err := collecting.require(ctx)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	v := verdict{mutation: "decidePayments", rejectionReason: input.RejectionReason, refuseRepeatedReference: input.RefuseRepeatedReference}
	decisions := make([]*PaymentDecision, len(input.PaymentIDs))
	for i, id := range input.PaymentIDs {
		decisions[i] = &PaymentDecision{PaymentID: id}
		if decisions[i].Payment, err = s.decide(ctx, id, v); err != nil {
			known := store.Tell(ctx, s.logger, err)
			decisions[i].Code, decisions[i].Message = new(string(known.Code)), &known.Message
			decisions[i].Cause = known.Causes()[0]
		}
	}
	return decisions, nil
}

// LinkToProof returns nil for a payment that has none.
func (s *Service) LinkToProof(ctx context.Context, p *ent.Payment) (*tenancy.Download, error) {
	if p.ProofType == nil {
		return nil, nil //nolint:nilnil // Null is the answer.
	}
	return s.tenancy.NewLink(ctx, ProofLink, p.ID)
}

// OpenProof returns the file, if the caller may still see the payment.
func (s *Service) OpenProof(ctx context.Context, paymentID string) (name, mediaType string, content []byte, err error) {
	p, err := s.db.Payment.Get(ctx, paymentID)
	if err != nil {
		return "", "", nil, err
	}
	proof, err := s.db.PaymentProof.Query().Where(paymentproof.PaymentID(p.ID)).Only(system.Context(ctx))
	if err != nil {
		return "", "", nil, err
	}
	content, err = s.keys.Open(proof.SealedContent, proof.ID)
	return p.ID + proofExtensions[*p.ProofType], *p.ProofType, content, err
}

// unclaimed holds for an invoice for which no claim waits. One that does is not let lapse.
var unclaimed = invoice.Not(invoice.HasPaymentsWith(payment.StatusEQ(payment.StatusCLAIMED)))
