// Package actions answers what a caller can do to a record now, from the same table that the mutations enforce.
package actions

import (
	"context"
	"errors"
	"fmt"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

// Actionable is a record with the field availableActions. Any row can be one.
type Actionable any

// Check returns the refusal that the caller would get, whatever their input, or nil. It changes nothing.
// R is the record, with whatever else its checks need to know.
type Check[R any] func(ctx context.Context, record R) error

// Action is one mutation on a record, with the check that guards it.
type Action[R any] struct {
	Mutation string
	Check    Check[R]
}

// Table lists what can be done to one kind of record.
type Table[R any] []Action[R]

// Require is what a mutation calls, once it has locked the record.
func (t Table[R]) Require(ctx context.Context, mutation string, record R) error {
	for _, action := range t {
		if action.Mutation == mutation {
			return action.Check(ctx, record)
		}
	}
	return fmt.Errorf("the table of actions has no %s", mutation)
}

// Available returns the mutations whose checks pass, in the table's order.
func (t Table[R]) Available(ctx context.Context, record R) ([]string, error) {
	available := []string{}
	if !MayMutate(ctx) {
		return available, nil
	}
	for _, action := range t {
		err := action.Check(ctx, record)
		if err == nil {
			available = append(available, action.Mutation)
			continue
		}
		if !isRefusal(err) {
			return nil, fmt.Errorf("check %s: %w", action.Mutation, err)
		}
	}
	return available, nil
}

// MayMutate reports whether the caller can run any mutation at all.
func MayMutate(ctx context.Context) bool {
	v := viewer.From(ctx)
	return v != nil && !v.ReadOnly && !v.Inspecting
}

func isRefusal(err error) bool {
	refusal, ok := errors.AsType[*fault.Error](err)
	return ok && refusal.Code != fault.Unavailable && refusal.Code != fault.Internal
}

// All returns a check that stops at the first refusal.
func All[R any](checks ...Check[R]) Check[R] {
	return func(ctx context.Context, record R) error {
		for _, check := range checks {
			if err := check(ctx, record); err != nil {
				return err
			}
		}
		return nil
	}
}

// Needs returns a check that the caller has one of the permissions.
func Needs[R any](anyOf ...viewer.Permission) Check[R] {
	return func(ctx context.Context, _ R) error {
		_, err := viewer.Require(ctx, anyOf...)
		return err
	}
}
