package isp

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/credentialrequest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

var requestsOfSubscriber = store.Limit{Refusal: fault.Because("CREDENTIALS_REQUESTED_TOO_OFTEN", "new credentials have been asked for too often today"), Tries: 10, Window: 24 * time.Hour}

// RequestCredentialsInput is what a subscriber wants in place of their user name and password.
type RequestCredentialsInput struct {
	IdempotencyKey                            *string
	SubscriberID                              *string
	CurrentUsername, NewUsername, NewPassword string
	Reason                                    string `validate:"line,max=500"`
}

// RejectCredentialsInput has the reason that the subscriber is given.
type RejectCredentialsInput struct {
	RequestID string
	Reason    string `validate:"line,max=500"`
}

// RequestCredentials is for the subscriber, and for staff on their behalf. It does not say whether the new name is free, or it would tell of others.
func (s *Service) RequestCredentials(ctx context.Context, input RequestCredentialsInput) (*ent.CredentialRequest, error) {
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.CredentialRequest, error) {
		return s.requestCredentials(ctx, input)
	})
}

func (s *Service) requestCredentials(ctx context.Context, input RequestCredentialsInput) (request *ent.CredentialRequest, err error) {
	step := func(ctx context.Context, v *visit) (err error) {
		request, err = v.request(ctx, input)
		return err
	}
	own, err := s.Own(ctx)
	switch {
	case err != nil:
	case own != nil && own.ID == *cmp.Or(input.SubscriberID, &own.ID):
		err = s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
			v, err := s.attend(ctx, own.AccountID)
			if err != nil {
				return err
			}
			return step(ctx, v)
		})
	case input.SubscriberID == nil:
		_, err = viewer.Require(ctx, permission.SubscribersManage)
		err = cmp.Or[error](err, fault.Invalid("subscriberID", "SUBSCRIBER_REQUIRED", "is required, unless you are the subscriber"))
	default:
		_, err = s.manage(ctx, *input.SubscriberID, errand{}, step)
	}
	return request, err
}

func (v *visit) request(ctx context.Context, input RequestCredentialsInput) (*ent.CredentialRequest, error) {
	if err := v.require(ctx, "requestCredentials"); err != nil {
		return nil, err
	}
	faults := validate.Struct(input)
	if !strings.EqualFold(strings.TrimSpace(input.CurrentUsername), *v.who.Username) {
		faults.Add("currentUsername", "CURRENT_USERNAME_WRONG", "is not the subscriber's user name")
	}
	noteUsername(&faults, "newUsername", &input.NewUsername)
	if notePassword(&faults, "newPassword", input.NewPassword, leastChosenLength); faults != nil {
		return nil, faults.Err()
	}
	if err := v.db.Try(ctx, requestsOfSubscriber, v.who.ID); err != nil {
		return nil, err
	}
	id := ids.New("credreq")
	request, err := v.db.CredentialRequest.Create().SetID(id).SetTenantID(v.who.TenantID).SetSubscriberID(v.who.ID).SetCustomerID(v.who.CustomerID).
		SetCurrentUsername(*v.who.Username).SetNewUsername(input.NewUsername).SetSealedPassword(v.config.Keys.Seal([]byte(input.NewPassword), id)).
		SetReason(input.Reason).SetStatus(credentialrequest.StatusPENDING).Save(ctx)
	if err != nil || !viewer.From(ctx).IsCustomer() {
		return request, err
	}
	pos, err := v.who.QueryPointOfSale().Only(ctx)
	if err != nil {
		return nil, err
	}
	return request, v.tellStaff(ctx, pos, false, v.who.Name+" asks for new PPPoE credentials", "The reason: "+input.Reason)
}

// ApproveCredentials puts them in force, which completes the request.
func (s *Service) ApproveCredentials(ctx context.Context, id string) (*ent.CredentialRequest, error) {
	return s.decide(ctx, "approveCredentials", id, nil, func(ctx context.Context, v *visit, r *ent.CredentialRequest) error {
		password, err := s.open(r.SealedPassword, r.ID)
		if err == nil {
			err = v.setCredentials(ctx, r.NewUsername, password)
		}
		if fault.Is(err, fault.Conflict) {
			return fault.New(fault.Conflict, "REQUESTED_USERNAME_TAKEN", "another subscriber has the user name {username}: reject the request", r.NewUsername)
		}
		return cmp.Or(err, v.closeRequest(credentialrequest.StatusCOMPLETED).Exec(ctx),
			v.Tell(ctx, stored.ConnectionNotice, r.ID, "Your new PPPoE credentials are in force", "Set the user name "+r.NewUsername+" and your new password in your router."))
	})
}

// RejectCredentials lets them ask again.
func (s *Service) RejectCredentials(ctx context.Context, input RejectCredentialsInput) (*ent.CredentialRequest, error) {
	return s.decide(ctx, "rejectCredentials", input.RequestID, input, func(ctx context.Context, v *visit, r *ent.CredentialRequest) error {
		return cmp.Or(v.closeRequest(credentialrequest.StatusREJECTED).SetRejectionReason(input.Reason).Exec(ctx),
			v.Tell(ctx, stored.ConnectionNotice, r.ID, "Your request for new PPPoE credentials was rejected", "The reason: "+input.Reason))
	})
}

func (s *Service) decide(ctx context.Context, mutation, id string, input any, step func(context.Context, *visit, *ent.CredentialRequest) error) (*ent.CredentialRequest, error) {
	seen, err := s.db.CredentialRequest.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	_, err = s.manage(ctx, seen.SubscriberID, errand{input: input}, func(ctx context.Context, v *visit) error {
		r, err := s.db.CredentialRequest.Get(ctx, id)
		if err != nil {
			return err
		}
		state, err := v.state(ctx)
		if err != nil {
			return err
		}
		if err := requestActions.Require(ctx, mutation, requestState{request: r, of: state}); err != nil {
			return err
		}
		return step(ctx, v, r)
	})
	if err != nil {
		return nil, err
	}
	return s.db.CredentialRequest.Get(ctx, id)
}

func (v *visit) closeRequest(status credentialrequest.Status) *ent.CredentialRequestUpdate {
	return v.db.CredentialRequest.Update().Where(credentialrequest.SubscriberID(v.who.ID), credentialrequest.StatusEQ(credentialrequest.StatusPENDING)).
		SetStatus(status).SetDecidedAt(v.Now()).ClearSealedPassword()
}

func (v *visit) dropRequest(ctx context.Context) error {
	return v.closeRequest(credentialrequest.StatusREJECTED).SetRejectionReason("The PPPoE connection has ended.").Exec(ctx)
}
