package gateways

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/url"
	"strconv"

	"github.com/teleops/teleops/internal/money"
)

// razorpayMovement is a refund or a transfer.
type razorpayMovement struct {
	ID        string        `json:"id"`
	PaymentID string        `json:"payment_id"`
	Amount    int64         `json:"amount"`
	Currency  string        `json:"currency"`
	Status    string        `json:"status"`
	Notes     razorpayNotes `json:"notes"`
	Error     struct {
		Description string `json:"description"`
	} `json:"error"`
}

func (m razorpayMovement) movement() Movement {
	movement := Movement{
		ID: m.ID, Reference: m.Notes.reference, PaymentID: m.PaymentID,
		Amount: money.Money{MinorUnits: m.Amount, Currency: m.Currency}, State: Pending,
	}
	switch m.Status {
	case "processed", "partially_reversed":
		movement.State = Done
	case "failed":
		movement.State, movement.Failure = Failed, cmp.Or(m.Error.Description, noReason)
	case "reversed":
		movement.State, movement.Failure = Failed, "the transfer was reversed"
	}
	return movement
}

func (r *razorpay) Refund(ctx context.Context, request RefundRequest) (Movement, error) {
	if err := checkPositive(request.Amount.MinorUnits); err != nil {
		return Movement{}, err
	}
	path := "/payments/" + url.PathEscape(request.PaymentID)
	earlier, found, err := searchRazorpay(ctx, r, path+"/refunds", url.Values{}, func(m razorpayMovement) bool {
		return m.Notes.reference == request.Reference
	})
	if err != nil {
		return Movement{}, inDoubt(err)
	}
	if found {
		return earlier.movement(), nil
	}
	return r.move(ctx, path+"/refund", "X-Refund-Idempotency", request.Reference, object{"amount": request.Amount.MinorUnits, "receipt": request.Reference})
}

func (r *razorpay) Transfer(ctx context.Context, request TransferRequest) (Movement, error) {
	if request.ID != "" {
		var transfer razorpayMovement
		if err := r.get(ctx, "/transfers/"+url.PathEscape(request.ID), &transfer); err != nil {
			return Movement{}, inDoubt(err)
		}
		return transfer.movement(), nil
	}
	// Transfers cannot be filtered by reference. One that is past the newest page is left to the idempotency key.
	newest, err := listRazorpay[razorpayMovement](ctx, r, "/transfers?count="+strconv.Itoa(pageSize))
	if err != nil {
		return Movement{}, inDoubt(err)
	}
	for _, transfer := range newest {
		if transfer.Notes.reference == request.Reference {
			return transfer.movement(), nil
		}
	}
	return r.move(ctx, "/transfers", "X-Transfer-Idempotency", request.Reference, object{
		"account": request.Account, "amount": request.Amount.MinorUnits, "currency": request.Amount.Currency,
	})
}

// Reverse has no idempotency key to rely on, so it looks first.
func (r *razorpay) Reverse(ctx context.Context, request TransferRequest) (Movement, error) {
	path := "/transfers/" + url.PathEscape(request.ID) + "/reversals"
	reversal, found, err := searchRazorpay(ctx, r, path, url.Values{}, func(m razorpayMovement) bool { return m.Notes.reference == request.Reference })
	if err = inDoubt(err); err == nil && !found {
		err = r.post(ctx, path, nil, object{"amount": request.Amount.MinorUnits, "notes": object{referenceKey: request.Reference}}, &reversal)
	}
	if err == nil && reversal.ID == "" {
		err = unreadable(r.api.name)
	}
	reversal.Status = "processed" // A reversal has no status of its own.
	return reversal.movement(), err
}

func (r *razorpay) move(ctx context.Context, path, keyHeader, reference string, body object) (Movement, error) {
	// A hash is of a length that both headers allow, however short the reference is.
	key := sha256.Sum256([]byte(reference))
	body["notes"] = object{referenceKey: reference}
	var made razorpayMovement
	if err := r.post(ctx, path, http.Header{keyHeader: {hex.EncodeToString(key[:16])}}, body, &made); err != nil {
		return Movement{}, err
	}
	if made.ID == "" {
		return Movement{}, unreadable(r.api.name)
	}
	return made.movement(), nil
}
