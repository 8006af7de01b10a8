package billing

import (
	"cmp"
	"context"
	"errors"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

const takenReference = "is the reference of another of your customers"

// CreateCustomerInput is a new customer.
type CreateCustomerInput struct {
	Name                    string
	Email, Phone, Reference *string
}

// UpdateCustomerInput changes what is given. Blank text clears a field.
type UpdateCustomerInput struct {
	Name      *string `validate:"omitnil,line,max=200"`
	Email     *string `validate:"omitnil,max=254,email"`
	Phone     *string `validate:"omitnil,line,max=40"`
	Reference *string `validate:"omitnil,line,max=100"`
}

func (input UpdateCustomerInput) applyTo(m *ent.CustomerMutation) error {
	if validate.Trim(input.Name); input.Name != nil {
		m.SetName(*input.Name)
	}
	var errs []error
	for column, text := range map[string]**string{customer.FieldEmail: &input.Email, customer.FieldPhone: &input.Phone, customer.FieldReference: &input.Reference} {
		given := *text != nil
		if validate.BlankToNil(text); *text != nil {
			errs = append(errs, m.SetField(column, **text))
		} else if given {
			errs = append(errs, m.ClearField(column))
		}
	}
	return cmp.Or(validate.Check(input), errors.Join(errs...))
}

// CreateCustomer adds one to the caller's tenant.
func (s *Service) CreateCustomer(ctx context.Context, input CreateCustomerInput) (*ent.Customer, error) {
	v, err := managing.require(ctx)
	if err != nil {
		return nil, err
	}
	create := s.db.Customer.Create().SetSellerID(v.TenantID)
	if err := (UpdateCustomerInput{&input.Name, input.Email, input.Phone, input.Reference}).applyTo(create.Mutation()); err != nil {
		return nil, err
	}
	created, err := store.Atomic(ctx, s.db, create.Save)
	return created, store.Taken(err, "reference", "CUSTOMER_REFERENCE_TAKEN", takenReference)
}

// UpdateCustomer changes one of the caller's own. Their accounts take a new name, and keep their other details.
func (s *Service) UpdateCustomer(ctx context.Context, id string, input UpdateCustomerInput) (*ent.Customer, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Customer, error) {
		c, err := s.db.Customer.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := s.refuseSubscriber(ctx, id, errSubscribersDetails()); err != nil {
			return nil, err
		}
		update := c.Update()
		if err := input.applyTo(update.Mutation()); err != nil {
			return nil, err
		}
		saved, err := update.Save(ctx)
		if err != nil {
			return nil, store.Taken(err, "reference", "CUSTOMER_REFERENCE_TAKEN", takenReference)
		}
		return saved, s.renameAccounts(ctx, id, c.Name, saved.Name)
	})
}

func errSubscribersDetails() *fault.Error {
	return fault.New(fault.Conflict, "SUBSCRIBER_DETAILS_ELSEWHERE", "this customer is a subscriber, whose details are kept there").With("next", "updateSubscriber")
}
