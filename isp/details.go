package isp

import (
	"cmp"
	"context"
	"strings"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// UpdateSubscriberInput changes what is given. A blank national id clears it.
type UpdateSubscriberInput struct {
	Name       *string `validate:"omitnil,line,max=200"`
	Phone      *string `validate:"omitnil,line,max=40"`
	Email      *string `validate:"omitnil,max=254,email"`
	Address    *stored.InstallationAddress
	NationalID *string `validate:"omitnil,line,max=50"`
	AutoRenew  *bool
	JoinedOn   *civil.Date
}

var earliestJoining = civil.Date{Year: 1990, Month: time.January, Day: 1}

// tidyAddress gives it a country and, in India, its state's GST code.
func tidyAddress(at *stored.InstallationAddress, country string) (faults fault.Fields) {
	validate.Trim(&at.Line)
	for _, text := range []**string{&at.City, &at.PostalCode, &at.State, &at.Country} {
		validate.BlankToNil(text)
	}
	party := &stored.Party{Country: cmp.Or(at.Country, &country)}
	if at.State != nil && validate.Line(50)(*at.State) == nil {
		party.State = at.State
	}
	if faults = tax.Tidy(party); at.State == nil && *party.Country == tax.India {
		faults.Add("state", "STATE_REQUIRED", "is required in India, since GST follows it")
	}
	at.Country, at.State = party.Country, cmp.Or(party.State, at.State)
	return faults
}

// applyTo reads a phone number as one of the address's country, or else of the given one.
func (input UpdateSubscriberInput) applyTo(m *ent.SubscriberMutation, keys *secrets.Keyring, country string, today civil.Date) (faults fault.Fields) {
	if input.Address != nil {
		faults.Include("address", tidyAddress(input.Address, country))
		country = *input.Address.Country
		m.SetAddress(input.Address)
	}
	if validate.Trim(input.Name, input.Phone, input.Email, input.NationalID); input.NationalID != nil {
		setNationalID(m, keys, *input.NationalID)
		validate.BlankToNil(&input.NationalID)
	}
	if input.Phone != nil && *input.Phone != "" {
		number, err := phone.Parse(*input.Phone, country)
		if m.SetPhone(number); err != nil {
			faults.AddError("phone", err)
		}
	}
	if input.Name != nil {
		m.SetName(*input.Name)
	}
	if input.Email != nil {
		m.SetEmail(strings.ToLower(*input.Email))
	}
	if input.AutoRenew != nil {
		m.SetAutoRenew(*input.AutoRenew)
	}
	if day := input.JoinedOn; day != nil {
		if m.SetJoinedOn(*day); day.After(today) || day.Before(earliestJoining) {
			faults.Add("joinedOn", "DATE_OUTSIDE_PAST_RANGE", "must be from {earliest} to today, {today}", earliestJoining, today)
		}
	}
	return append(validate.Struct(input), faults...)
}

func setNationalID(m *ent.SubscriberMutation, keys *secrets.Keyring, text string) {
	const shown = 4
	if text == "" {
		m.ClearSealedNationalID()
		m.ClearNationalIDEnding()
		return
	}
	id, _ := m.ID()
	characters := []rune(strings.ReplaceAll(text, " ", ""))
	m.SetSealedNationalID(keys.Seal([]byte(text), id))
	m.SetNationalIDEnding(string(characters[len(characters)-min(shown, len(characters)/2):]))
}

// UpdateSubscriber also works once they are terminated, so that their mail address can be freed or their id erased.
func (s *Service) UpdateSubscriber(ctx context.Context, id string, input UpdateSubscriberInput) (*ent.Subscriber, error) {
	return s.manage(ctx, id, errand{mutation: "updateSubscriber"}, func(ctx context.Context, v *visit) error { return v.update(ctx, input) })
}

func (v *visit) update(ctx context.Context, input UpdateSubscriberInput) error {
	update, email := v.who.Update(), v.who.Email
	if faults := input.applyTo(update.Mutation(), v.config.Keys, *v.who.Address.Country, v.Today()); faults != nil {
		return faults.Err()
	}
	if err := v.save(ctx, update); err != nil {
		return err
	}
	if err := v.Describe(ctx, v.who); err != nil || email == v.who.Email {
		return err
	}
	return v.tenancy.WithdrawCustomerInvitation(ctx, v.who.CustomerID)
}

// open returns "" for what is not there.
func (s *Service) open(sealed []byte, id string) (string, error) {
	if len(sealed) == 0 {
		return "", nil
	}
	plain, err := s.config.Keys.Open(sealed, id)
	return string(plain), err
}

// RevealNationalID is a step, so that the audit trail says who has seen it.
func (s *Service) RevealNationalID(ctx context.Context, id string) (revealed *string, err error) {
	_, err = s.manage(ctx, id, errand{mutation: "revealNationalID"}, func(ctx context.Context, v *visit) error {
		text, err := s.open(v.who.SealedNationalID, id)
		if err != nil || text == "" {
			return err
		}
		revealed = &text
		return s.db.Record(ctx, v.who.TenantID, store.Event{
			Action: auditentry.ActionREAD, Entity: ent.TypeSubscriber, EntityID: id, About: id, Used: []viewer.Permission{permission.SubscribersManage},
		})
	})
	return revealed, err
}
